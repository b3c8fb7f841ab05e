/* The link command with packed copies in place of the user's files, which stay as they are. */
#ifndef CONSTPACK_LINK_SUBSTITUTION_H
#define CONSTPACK_LINK_SUBSTITUTION_H

#include "tool/link/inputs.h"

typedef struct {
    const char *copy, *original;
} Renaming;

typedef struct {
    LinkWords words;
    VECTOR(Renaming) renamings;
} Substitution;

/* `packed` has for each of the link's objects a file to use instead, or NULL. Gives the cause of a
 * failure. Either way, release with substitution_free. */
const char *substitute(Substitution *substitution, const LinkCommand *command,
                       const LinkInputs *inputs, const char *const *packed);
/* Puts the names of the user's files in place of those of the copies. */
void restore_names(const Substitution *substitution, Text *text);
void substitution_free(Substitution *substitution);

#endif

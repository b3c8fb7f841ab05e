/* Puts other objects in place of the user's, in the mirror. The user's files stay as they are. */
#ifndef CONSTPACK_LINK_SUBSTITUTION_H
#define CONSTPACK_LINK_SUBSTITUTION_H

#include "tool/link/inputs.h"

/* What stands in for one of the link's objects. */
typedef struct {
    Bytes contents;    /* none if it stays */
    Words new_symbols; /* that only the index of an archive could lead a linker to */
} Substitute;

typedef enum {
    /* Each archive keeps all its members and its index. With their interfaces restored, the linker
     * then chooses as it did. */
    ARCHIVES_IN_PLACE,
    /* IR cannot be given its old interface. If the linker then chooses otherwise, an archive with
     * such members is cut down to those that were taken, and linked whole. */
    ARCHIVES_WHOLE
} ArchiveForm;

/* `substitutes` has one for each of the link's objects. Adds the words to link with. Gives the
 * cause of a failure. */
const char *substitute(Bench *bench, const LinkInputs *inputs, const Substitute *substitutes,
                       ArchiveForm form, LinkWords *words);
/* Adds the words, with each absolute path to a replaced file made to lead into the mirror. */
void spell_for_mirror(Bench *bench, const LinkWords *given, LinkWords *words);
/* Puts the user's names in place of those of scratch files. */
void restore_names(const Bench *bench, Text *text);

#endif

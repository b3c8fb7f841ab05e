/* How the compiles and links under `constpack build` tell it what they did: each appends to a
 * scratch file that the environment names. */
#ifndef CONSTPACK_LINK_JOURNAL_H
#define CONSTPACK_LINK_JOURNAL_H

#include "core/support/text.h"

#define JOURNAL_VARIABLE "CONSTPACK_JOURNAL"

typedef struct {
    size_t compiles;
    Words images; /* for each, the lines of its latest link */
} Journal;

/* A name for this run of `constpack build`, or NULL. */
const char *current_build(void);
bool is_under_build(void);
/* These do nothing unless it is. */
void journal_add_compile(void);
void journal_add_image(const char *path, const Text *lines);

void journal_read(Journal *journal, const char *path, Arena *arena);

#endif

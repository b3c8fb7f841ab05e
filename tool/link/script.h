/* What linker scripts say of symbols, files and sections. It is no full parser: it errs towards
 * finding too much. */
#ifndef CONSTPACK_LINK_SCRIPT_H
#define CONSTPACK_LINK_SCRIPT_H

#include "core/support/text.h"

/* As in `KEEP(*libfast.a:irq.o(.text .text.*))`. */
typedef struct {
    const char *file;
    Words sections; /* none stands for all */
    bool is_kept;
} InputPattern;

typedef struct {
    Words symbols;
    VECTOR(InputPattern) patterns;
    Arena arena;
} Script;

void script_parse(Script *script, const char *text);
void script_free(Script *script);

/* `member` is NULL for an object that is in no archive. */
bool pattern_matches_file(const InputPattern *pattern, const char *path, const char *member);
bool pattern_matches_section(const InputPattern *pattern, const char *section);
/* Whether a script names the file in a way that would miss a copy in another folder. */
bool script_needs_path(const Script *script, const char *path);

#endif

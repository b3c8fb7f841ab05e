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

/* All the scripts of one link. A zeroed one is empty. */
typedef struct {
    Words symbols;
    VECTOR(InputPattern) patterns;
    Words assertions;                /* their messages */
    Words included, inputs, folders; /* named by INCLUDE; INPUT, GROUP or STARTUP; SEARCH_DIR */
    bool names_output;
    bool may_be_data; /* the link takes some files as they are, so a text need not be a script */
    Words files;      /* the scripts themselves */
    Arena arena;
} Script;

/* Adds what one script says. */
void script_parse(Script *script, const char *text);
void script_free(Script *script);

/* `member` is NULL for an object that is in no archive. */
bool pattern_matches_file(const InputPattern *pattern, const char *path, const char *member);
bool pattern_matches_section(const InputPattern *pattern, const char *section);
bool pattern_takes_any_file(const InputPattern *pattern);
/* Whether each pattern that matches a file at one of the paths would match it at the other. */
bool script_treats_alike(const Script *script, const char *path, const char *other);

#endif

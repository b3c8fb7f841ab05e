/* Edits to a sequence of tokens, and edits to the bytes of a text. */
#ifndef CONSTPACK_SOURCE_EDITS_H
#define CONSTPACK_SOURCE_EDITS_H

#include "core/support/text.h"
#include "tool/source/token_range.h"

/* In the order in which they apply to one token. */
typedef enum {
    EDIT_BLOCK, /* whole lines, ahead of a declaration at file scope */
    EDIT_BEFORE,
    EDIT_REPLACE,
    EDIT_AFTER
} EditKind;

typedef struct {
    EditKind kind;
    TokenRange tokens; /* more than one only for EDIT_REPLACE */
    const char *text;
    uint32_t group; /* the edits of one group make sense only together */
    uint32_t span;  /* the size of the expression edited, by which nested edits are ordered */
    uint32_t owner; /* the table that needs it */
} TokenEdit;

typedef struct {
    VECTOR(TokenEdit) edits;
    uint32_t group_count;
    uint32_t owner, span; /* for the group that is being added */
    Arena arena;
} EditList;

void edits_begin_group(EditList *list, uint32_t owner, uint32_t span);
/* The text is copied. */
void edits_add(EditList *list, EditKind kind, TokenRange tokens, const char *text);
/* Sorts the edits, and drops those on tokens that a longer replacement removes. */
void edits_finish(EditList *list);
void edits_free(EditList *list);

typedef struct {
    size_t begin, end; /* offsets of the bytes replaced */
    const char *text;
} TextEdit;

/* Ordered, and not overlapping. */
typedef VECTOR(TextEdit) TextEdits;

/* Adds bytes `begin` to `end` of `original`, with the `count` edits that lie among them. */
void add_edited(Text *out, const char *original, size_t begin, size_t end, const TextEdit *edits,
                size_t count);

#endif

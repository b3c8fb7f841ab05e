/* Turns an expression that reads a table into a call with one flat index:
 *
 *     t[r][c]       reader((r) * 24 + (c))
 *     p->name[k]    reader(indexer(p) * 8 + (k))
 *
 * The user's subexpressions stay where they are, so each is still evaluated once and in the same
 * order. Only the tokens between them are replaced. */
#ifndef CONSTPACK_REWRITE_READS_H
#define CONSTPACK_REWRITE_READS_H

#include "tool/source/edits.h"
#include "tool/summary/spelling.h"

typedef struct {
    TokenRange tokens;
    const Term *terms; /* at least one, in source order */
    size_t term_count;
    size_t first_index; /* of this array among those that share the reader */
    const char *function;
    const char
        *indexer; /* NULL passes the pointer itself, and the other terms as a second argument */
    const char *suffix; /* follows the call */
    bool wraps;         /* it goes around any other edit of the same tokens */
} ReadCall;

void edit_read(EditList *list, uint32_t owner, const ReadCall *call);

/* Replaces the read by a constant of the integer type `type`. */
void edit_read_as_value(EditList *list, uint32_t owner, TokenRange tokens, const char *type,
                        uint64_t value, bool is_signed);

#endif

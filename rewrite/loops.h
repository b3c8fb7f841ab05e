/* The functions that stand in for those of the C library. Each is one loop over the bytes of its
 * operands, which it gets from routers. */
#ifndef CONSTPACK_REWRITE_LOOPS_H
#define CONSTPACK_REWRITE_LOOPS_H

#include "rewrite/pool.h"
#include "tool/summary/spelling.h"

typedef struct {
    const char *router; /* NULL if it always points to real memory */
    const char *item_type;
    uint32_t item_bytes;
    bool counts_items; /* the router gets the item's number, and not its address */
    /* If `end` is not 0 it may be real too, and is unless it lies within so many bytes of `base`.
     */
    uint32_t base, end;
} LoopOperand;

typedef struct {
    const char *name;
    Loop loop;
    Fortification fortification;
    bool copies_whole_items; /* it is a copy, and its count is a multiple of an item */
    LoopOperand operands[MAX_LOOP_OPERANDS];
} LoopFunction;

/* Of the function that it stands in for. */
const char *loop_name(Loop loop);
void add_loop(Text *out, const DataModel *model, const LoopFunction *function);
/* Defines the struct whose name is ITEM_TYPE_PREFIX and that size. */
void add_item_type(Text *out, const DataModel *model, uint32_t bytes);

#endif

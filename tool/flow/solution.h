/* What the solver finds besides the flows. Only the second check and the picture look at it. */
#ifndef CONSTPACK_FLOW_SOLUTION_H
#define CONSTPACK_FLOW_SOLUTION_H

#include "core/support/hash_map.h"
#include "tool/flow/graph.h"
#include "tool/flow/offsets.h"

/* What a pointer may point to. The object ANYWHERE stands for all that are exposed or plain. */
typedef struct {
    uint32_t object;
    Offsets offsets;
} Pointee;

/* What the bytes of a cell that holds no pointer do to a pointer that they overlap. */
typedef enum {
    EFFECT_LEAKS = 1,  /* it flows to ANYWHERE */
    EFFECT_SPOILS = 2, /* it gets a flow from there */
    EFFECT_BOTH = 3
} Effect;

/* Bytes of an object that some constraint reads or writes. */
typedef struct {
    uint32_t object;
    Span span;
    uint32_t effects; /* 0 if it holds a pointer */
    uint32_t node;    /* for that pointer */
    Leak leak;        /* what to say of a pointer that leaks by it */
} Cell;

typedef struct {
    uint32_t pool;     /* the object that is pointed to in its stead, or 0 */
    uint32_t original; /* the helper, if it is one call's copy of that */
    Scale scale;       /* of that call */
    uint32_t leak;     /* by which it was exposed */
    bool is_exposed;
    bool is_lost; /* so is all its memory, which for a function it need not be */
} ObjectState;

typedef struct {
    VECTOR(ObjectState) objects; /* by node */
    VECTOR(Pointee) pointees;    /* the first is ANYWHERE */
    VECTOR(Cell) cells;
    Adjacency pointees_of, cells_of; /* by node */
    HashMap copies;                  /* pair_key(copy of a helper, its node) -> that node's copy */
} Solution;

static inline uint64_t pair_key(uint32_t first, uint32_t second)
{
    return mix_bits((uint64_t)first << 32 | second);
}

/* All bytes from the start on, all bytes whatever, and those of a frame that hold the result. */
#define FROM_START ((Span){.bytes = ANY_BYTES})
#define EVERY_BYTE ((Span){{.shift = {0, 1}}, 1})
#define RESULT_BYTES ((Span){{.shift = {RESULT_OFFSET, 0}}, -RESULT_OFFSET})

#endif

/* The state that the parts of the analysis in referents.c share. */
#ifndef CONSTPACK_FLOW_SOLVER_H
#define CONSTPACK_FLOW_SOLVER_H

#include "core/support/name_map.h"
#include "tool/flow/holders.h"
#include "tool/flow/overlay.h"

typedef enum {
    TO_HOLDER,  /* one variable, or none; it comes with a referent that says what is there */
    TO_UNKNOWN, /* anything that is exposed */
    TO_BYTES,   /* memory that is known to hold no pointer */
    TO_BLOCK,   /* memory with no type of its own, which takes each type that it is used as */
    TO_OBJECT,  /* a struct, or a pointer */
    TO_FUNCTION
} ReferentKind;

/* What a pointer may point to. */
typedef struct {
    ReferentKind kind;
    uint32_t node; /* the holder, the block's first pointer, the object's type, the function's
                      callers, or a node that is to blame for the unknown */
    int32_t offset;
} Referent;

/* Something that happens to every referent of a node. */
typedef struct {
    uint32_t unit;
    const Dereference *dereference;
    const Copy *copy;
    const Signature *call;
} Operation;

typedef struct {
    uint32_t node, referent;
} Pointing;

struct Solver {
    Graph *graph;
    Overlays overlays;
    Holders holders;
    VECTOR(Referent) referents;
    NameMap referent_numbers;
    HashMap known;      /* the pointings so far */
    Adjacency pointing; /* by node: its referents that have been settled */
    uint16_t *counts;   /* by node: of its referents, holders apart */
    uint16_t *holder_counts;
    bool *leaks; /* by node */
    VECTOR(Pointing) waiting;
    VECTOR(Pointing) handed; /* on by a cell, and not yet added */
    VECTOR(Operation) operations;
    Adjacency operations_at;
    Operation *signatures; /* by the node of a function's callers */
};

#define REACHES_UNSEEN_CODE "a struct or pointer that leads to it reaches code that cannot be seen"

static inline Referent unknown_for(uint32_t node)
{
    return (Referent){TO_UNKNOWN, node, 0};
}

/* Gives an empty solver its operations and its first referents. */
void start_solver(Solver *solver);

/* Notes that the node may point there. */
void add_referent(Solver *solver, uint32_t node, Referent referent);
void add_holder(Solver *solver, uint32_t node, uint32_t holder);
/* Notes that what the node holds reaches unseen code. */
void leak_node(Solver *solver, uint32_t node);
void expose_node(Solver *solver, uint32_t node);

/* Applies what using memory that way implies. Gives where the pointer then points; false if it is
 * spoken for by another referent. The step's view is the graph's node, or 0. */
bool take_step(Solver *solver, Referent *referent, PointerStep step);
/* Applies a copy between a new referent of the node and each earlier one. */
void apply_copy(Solver *solver, uint32_t node, Referent referent, uint32_t bytes);
void apply_call(Solver *solver, const Operation *call, Referent callee);

#endif

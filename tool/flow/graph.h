/* The nodes and facts of all files, linked into one, and the flows that solver.h finds among them.
 */
#ifndef CONSTPACK_FLOW_GRAPH_H
#define CONSTPACK_FLOW_GRAPH_H

#include "core/support/adjacency.h"
#include "tool/compiler/words.h"
#include "tool/summary/unit.h"

/* Why an array cannot have what it might, and where. */
typedef struct {
    const char *why; /* NULL if nothing is in the way */
    const Summary *summary;
    Site site;
} Blocker;

/* The first nodes are NO_POINTER to ANYWHERE here too. */
typedef struct {
    const char *name; /* of a symbol, or of a field's struct; else NULL */
    Role role;
    uint32_t flags, period;
    uint64_t type;
    const Array *table;   /* its definition, if it is one */
    uint32_t definitions; /* of that */
    uint32_t holder;      /* the object, if the node stands for a pointer in memory */
    bool is_private;      /* a field that the user vouches for */
    bool is_open;         /* exported to code that we cannot see */
    bool is_live;         /* a symbol that the program may use */
    bool is_root;         /* a symbol that it may use though no C code names it */
    bool is_placed;       /* a symbol that code in a named section leads to */
} GraphNode;

/* How a pointer gets to unseen code. */
typedef struct {
    Blocker blocker;
    const char *struct_name; /* of the field that held it, or NULL */
    uint32_t earlier;        /* the leak by which its holder got there before, or 0 */
    bool is_overlay; /* the program uses those bytes as a number, and no other code need see them */
} Leak;

/* `to` may get the value of `from`. */
typedef struct {
    uint32_t from, to;
    const Constraint *fact; /* that gave it, or NULL. Only a move changes the value. */
    uint32_t unit;
    uint32_t leak; /* if `to` is ANYWHERE: an index in Graph.leaks */
    Scale scale;   /* of the call that it was copied for */
    bool is_echo;  /* `from` is one call's copy of `to`, whose reads and uses it shares */
} Flow;

/* What holds beyond the files that are given. */
typedef struct {
    bool is_whole_program, has_all_callers, shares_addresses; /* the user vouches for these */
    /* The answers must also hold under other flags, and for all files that share a header. */
    bool spans_configurations;
    /* The summaries expose every symbol that anything else in the link names. */
    bool knows_link;
    uint32_t handle_base;  /* 0 for the target's own */
    Words private_structs; /* whose pointers are only used by name, in the files analysed */
} Assumptions;

/* A fact, the file that it was found in, and its node in the graph. */
#define FOUND(type)                                                                                \
    struct {                                                                                       \
        uint32_t unit, node;                                                                       \
        const type *fact;                                                                          \
    }

typedef struct {
    uint32_t unit, node;
    const Read *fact;
    /* From sources.h: */
    uint32_t source;
    Shift shift; /* from the start of a table to the element that it reads */
    bool is_mixed;
    Parity parity; /* of its index in the table */
} FoundRead;

typedef struct {
    uint32_t unit, node;
    const Use *fact;
    bool is_read; /* one of its runs has taken its place */
} FoundUse;

typedef struct {
    uint32_t unit, from, to;
    const Constraint *fact;
    uint32_t depth; /* the calls of helpers that it was copied for */
    Scale scale;    /* of the last of them */
} FoundConstraint;

/* It holds only the facts that count: those of live code, whose conditions hold. */
typedef struct {
    Assumptions assumed;
    bool knows_roots;    /* else every symbol is live */
    bool has_blind_step; /* so that no member array is exposed without its struct */
    const Unit *units;
    size_t unit_count;
    uint32_t **numbers; /* by unit and NodeId: the node in the graph */
    VECTOR(GraphNode) nodes;
    VECTOR(FoundConstraint) constraints;
    VECTOR(FoundUse) uses;
    VECTOR(FoundRead) reads;

    VECTOR(Flow) flows;
    Adjacency leaving, entering; /* flows by node */
    VECTOR(Leak) leaks;          /* the first is empty */
} Graph;

void graph_link(Graph *graph, const Unit *units, size_t count, Assumptions assumed);
void graph_free(Graph *graph);

const GraphNode *graph_node(const Graph *graph, size_t unit, NodeId node);
uint32_t handle_base(const Assumptions *assumed, const Target *target);

static inline bool is_move(const Flow *flow)
{
    return flow->fact && flow->fact->kind == CONSTRAINT_MOVE;
}

static inline Step step_of_move(const Graph *graph, const Flow *flow)
{
    Step step = flow->fact->step;
    uint32_t signs = graph_node(graph, flow->unit, flow->fact->field)->flags;
    if (step.enters.may_leave && (signs & ARRAYS_RUN_ON))
        step.enters.bytes = ANY_BYTES;
    step.enters.is_sealed &=
        graph->assumed.has_all_callers && !graph->has_blind_step && !(signs & ARRAYS_LEAD_BACK);
    if (flow->scale.parameter && flow->scale.parameter == flow->fact->scale.parameter)
        step.shift = shift_add((Shift){step.shift.start, 0}, 0,
                               (uint64_t)step.shift.stride * flow->scale.bytes);
    return step;
}

/* Where the flow stands in the source, if anywhere. */
static inline Blocker at_flow(const Graph *graph, const Flow *flow, const char *why)
{
    return (Blocker){why, &graph->units[flow->unit].summary,
                     flow->fact ? flow->fact->site : (Site){0}};
}

#endif

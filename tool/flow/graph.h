/* The pointer graphs of all files, linked into one. */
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

typedef struct {
    uint64_t element;
    uint32_t flags;
    uint32_t cause; /* 1 + an index in Graph.causes: where it became exposed, foreign or leaking */
    const char *struct_name; /* of a field, or of the exposed field that led to this function */
    bool is_open;            /* exported to code that we cannot see */
    bool is_live;            /* a symbol that the program may use */
    bool is_root;            /* a symbol that it may use though no C code names it */
    bool is_placed;          /* a symbol that code in a named section leads to */
} GraphNode;

typedef struct {
    uint32_t from, to;
    const Flow *flow; /* one that the analysis derived moves nothing, and has no site */
    uint32_t unit;
} GraphFlow;

/* What holds beyond the files that are given. */
typedef struct {
    bool is_whole_program, has_all_callers, shares_addresses; /* the user vouches for these */
    /* The answers must also hold under other flags, and for all files that share a header. */
    bool spans_configurations;
    /* The summaries expose every symbol that anything else in the link names. */
    bool knows_link;
    uint32_t handle_base;  /* 0 for the target's own */
    Words private_structs; /* see private_fields.h */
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
    uint64_t element; /* the type that it goes through, as in a node */
    /* From points_to.h: */
    uint32_t source;
    bool is_mixed, is_view;
    Parity parity; /* of its index in the table */
} FoundRead;
typedef FOUND(Use) FoundUse;

/* It holds only the flows, uses and reads that count: those of live code. */
typedef struct {
    Assumptions assumed;
    bool knows_roots; /* else every symbol is live */
    const Unit *units;
    size_t unit_count;
    uint32_t **numbers; /* by unit and NodeId: the node in the graph */
    VECTOR(GraphNode) nodes;
    VECTOR(GraphFlow) flows;
    VECTOR(Blocker) causes;
    VECTOR(FoundUse) uses;
    VECTOR(FoundRead) reads;
    Adjacency leaving, entering; /* flows by node */
    Adjacency parts;             /* by node: those that are exposed with it */
} Graph;

/* Afterwards NODE_LEAKS and NODE_FOREIGN hold all that exposure and missing definitions imply. */
void graph_link(Graph *graph, const Unit *units, size_t count, Assumptions assumed);
void graph_free(Graph *graph);

void graph_add_flow(Graph *graph, GraphFlow flow);
/* Exposes the node and its parts, and adds those that were not exposed before to `exposed`. */
void graph_expose(Graph *graph, uint32_t node, Blocker cause, Numbers *exposed);
/* The first cause with a site stays. */
void graph_note_cause(Graph *graph, uint32_t node, Blocker cause);
Blocker graph_cause(const Graph *graph, uint32_t node);
const GraphNode *graph_node(const Graph *graph, size_t unit, NodeId node);
/* Spells a key so that it can be compared across files. */
void add_key(Text *spelling, const Summary *summary, const Key *key);
uint32_t handle_base(const Assumptions *assumed, const Target *target);

#endif

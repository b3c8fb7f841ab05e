/* The pointer graphs of all files, linked into one. */
#ifndef CONSTPACK_GRAPH_H
#define CONSTPACK_GRAPH_H

#include "tool/scan/facts.h"
#include "tool/support/adjacency.h"

/* Why an array cannot have what it might, and where. */
typedef struct {
    const char *why; /* NULL if nothing is in the way */
    const Facts *facts;
    Site site;
} Blocker;

typedef struct {
    uint64_t element;
    uint32_t flags;
    bool is_open; /* exported to code that we cannot see */
} GraphNode;

typedef struct {
    uint32_t from, to;
    const Flow *flow;
    const Facts *facts;
} GraphFlow;

typedef struct {
    const Facts *const *units;
    size_t unit_count;
    uint32_t **numbers; /* by unit and NodeId: the node in the graph */
    VECTOR(GraphNode) nodes;
    VECTOR(GraphFlow) flows;
    Adjacency leaving, entering; /* flows by node */
} Graph;

/* What the user vouches for. */
typedef struct {
    bool is_whole_program, has_all_callers, shares_addresses;
} Promises;

/* Afterwards NODE_LEAKS and NODE_FOREIGN hold all that exposure and missing definitions imply. */
void graph_link(Graph *graph, const Facts *const *units, size_t count, Promises promises);
void graph_free(Graph *graph);

#endif

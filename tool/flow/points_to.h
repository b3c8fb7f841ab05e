/* Which arrays each pointer may point into, and what may happen to each array's address. */
#ifndef CONSTPACK_FLOW_POINTS_TO_H
#define CONSTPACK_FLOW_POINTS_TO_H

#include "tool/flow/graph.h"

typedef enum {
    HAZARD_PIN,
    HAZARD_FIELD_WRITE,
    HAZARD_ESCAPE,
    HAZARD_INTEGER,
    HAZARD_UNCONST,
    HAZARD_PLACED,     /* used by code in a named section, or by what that calls */
    HAZARD_IDENTITY,   /* compared with a pointer that may point elsewhere */
    HAZARD_ORDER,      /* compared at all */
    HAZARD_CONVERSION, /* held by a pointer of another type */
    HAZARD_RETYPE,     /* read as another type, and perhaps not on that type's grid */
    HAZARD_MEMORY,     /* read in a way that cannot be rewritten */
    HAZARD_MIXTURE,    /* held by a pointer that may also point outside the tables */
    HAZARD_PLAIN_READ,
    HAZARD_PROGMEM_READ,
    HAZARD_COUNT
} Hazard;

/* What else a node may hold. */
typedef enum {
    TRAIT_MIXED = 1 << 0,   /* a pointer to memory that is no table */
    TRAIT_UNKNOWN = 1 << 1, /* one of which nothing is known */
    TRAIT_INNER = 1 << 2,   /* a pointer to a member of a table's element */
    TRAIT_MOVED = 1 << 3,   /* a pointer into a table, to neither its start nor a row's */
    TRAIT_RECAST = 1 << 4   /* one that was moved as another type than the table's */
} Trait;

#define NO_ARRAY UINT32_MAX
#define SEVERAL_ARRAYS (UINT32_MAX - 1)

typedef struct {
    const Graph *graph;
    uint32_t *sources;  /* by node: the array node that reaches it, NO_ARRAY or SEVERAL_ARRAYS */
    uint64_t *elements; /* by node: the type of what it points to in those; 0 if that differs */
    uint32_t *grids;    /* by node: divides all its offsets from their starts, unless it is inner */
    uint8_t *traits;    /* by node: of Trait */
    size_t *families;   /* a partition of the nodes: arrays that share any pointer are in one set */
    uint32_t *hazards[HAZARD_COUNT]; /* by node: 1 + an index in `blockers` */
    uint32_t *ways[HAZARD_COUNT];    /* by node: 1 + the flow that leads to that; 0 if it is here */
    VECTOR(Blocker) blockers;
} PointsTo;

void points_to_solve(PointsTo *solution, const Graph *graph);
void points_to_free(PointsTo *solution);
/* The nearest use of that kind that the node's pointers reach. */
Blocker hazard_at(const PointsTo *solution, uint32_t node, Hazard hazard);

#endif

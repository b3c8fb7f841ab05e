/* What may happen to the address of each table and string literal. */
#ifndef CONSTPACK_FLOW_HAZARDS_H
#define CONSTPACK_FLOW_HAZARDS_H

#include "tool/flow/sources.h"

typedef enum {
    HAZARD_PIN,
    HAZARD_ESCAPE,
    HAZARD_RAM,      /* used where flash may be out of reach: by code in a named section, or DMA */
    HAZARD_MEMORY,   /* used in a way that cannot be rewritten */
    HAZARD_IDENTITY, /* compared with a pointer that may point elsewhere */
    HAZARD_FIELD_WRITE,
    HAZARD_REPROGRAM,
    HAZARD_COUNT
} Hazard;

typedef struct {
    const Graph *graph;
    const Source *sources;
    const bool *may_be_parted;     /* by Source.family, as in a Family */
    uint32_t *marks[HAZARD_COUNT]; /* by node: 1 + an index in `blockers` */
    uint32_t *ways[HAZARD_COUNT];  /* by node: 1 + the flow that leads to that; 0 if it is here */
    VECTOR(Blocker) blockers;
} Hazards;

/* The first three fields must be set, and the others zero. */
void find_hazards(Hazards *hazards);
void hazards_free(Hazards *hazards);
/* The nearest use of that kind that the node's pointers reach. */
Blocker hazard_at(const Hazards *hazards, uint32_t node, Hazard hazard);

#endif

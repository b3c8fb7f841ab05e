/* What follows when the same bytes are used as two types. Pointers at equal places flow into each
 * other. A pointer that lies over anything else may be read as a number, and is exposed. */
#ifndef CONSTPACK_FLOW_OVERLAY_H
#define CONSTPACK_FLOW_OVERLAY_H

#include "core/support/hash_map.h"
#include "tool/flow/layouts.h"

typedef struct {
    Graph *graph;
    Layouts layouts;
    HashMap linked;  /* the pairs of nodes with a derived flow */
    Blocker cause;   /* for whatever is exposed next */
    Numbers exposed; /* the nodes that have become exposed, for the caller to take */
} Overlays;

/* Also overlays the members of each union. */
void overlays_start(Overlays *overlays, Graph *graph);
void overlays_free(Overlays *overlays);

/* Adds a flow to the graph, unless it was derived before. */
void derive_flow(Overlays *overlays, uint32_t from, uint32_t to, bool is_return);
void expose(Overlays *overlays, uint32_t node);
void overlay(Overlays *overlays, Stretch a, Stretch b);
/* The stretch is used as bytes or numbers. */
void overlay_with_bytes(Overlays *overlays, Stretch stretch);

#endif

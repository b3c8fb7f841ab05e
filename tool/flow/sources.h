/* The first step of points_to.c: what reaches each node, forwards along the flows. */
#ifndef CONSTPACK_FLOW_SOURCES_H
#define CONSTPACK_FLOW_SOURCES_H

#include "tool/flow/points_to.h"

/* Fills in the sources, elements, grids and traits. */
void spread_sources(PointsTo *solution);

bool moves(const Flow *flow);
/* Whether the node has another type than what it points to in some table. */
bool is_retyped(const PointsTo *solution, uint32_t node);
/* The same, for a node that points to no member. */
bool is_view(const PointsTo *solution, uint32_t node);

#endif

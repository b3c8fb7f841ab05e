/* Finds what each pointer may point to, and from that the flows between nodes. */
#ifndef CONSTPACK_FLOW_SOLVER_H
#define CONSTPACK_FLOW_SOLVER_H

#include "tool/flow/solution.h"

/* Adds the graph's flows and leaks, and nodes for the pointers in memory and for the calls of
 * helpers. */
Solution solve(Graph *graph);
void solution_free(Solution *solution);

#endif

/* Which symbols lead to which, by the names in their definitions. */
#ifndef CONSTPACK_FLOW_REACH_H
#define CONSTPACK_FLOW_REACH_H

#include "tool/flow/graph.h"

/* Sets `is_live` and `is_placed`. Unless all callers are known, every symbol is live. */
void find_reach(Graph *graph);

#endif

/* Follows pointers to structs, to pointers and to functions, and adds to the graph what comes of
 * them: flows between fields and into called functions, and exposure. */
#ifndef CONSTPACK_FLOW_REFERENTS_H
#define CONSTPACK_FLOW_REFERENTS_H

#include "tool/flow/graph.h"

void find_referents(Graph *graph);

#endif

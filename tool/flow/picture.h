/* The solution as text, for developers. docs/analysis.md explains one. */
#ifndef CONSTPACK_FLOW_PICTURE_H
#define CONSTPACK_FLOW_PICTURE_H

#include "tool/flow/solution.h"

#include <stdio.h>

void print_solution(FILE *out, const Graph *graph, const Solution *solution);

#endif

/* Checks the solver's answer as one checks a proof: each rule of tool/flow/solver.c is applied once
 * more to the summaries, and must add nothing. It has no work list and no limit, and takes from the
 * solver only the arithmetic of offsets. */
#ifndef CONSTPACK_VERIFY_SOLUTION_H
#define CONSTPACK_VERIFY_SOLUTION_H

#include "tool/flow/solution.h"

/* Says which rule does not hold, or gives NULL. */
const char *check_solution(const Graph *graph, const Solution *solution);

#endif

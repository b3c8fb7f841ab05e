/* Has the core plan each group. */
#ifndef CONSTPACK_SELECT_PLANNING_H
#define CONSTPACK_SELECT_PLANNING_H

#include "tool/select/selection.h"

/* Plans every group that is new, or that a restriction has changed. */
void plan_selection(Selection *selection);
CpOptions planner_options(const Selection *selection, const Table *table, unsigned overruns);

#endif

/* The way from a table to the use that blocks it, for the report. */
#ifndef CONSTPACK_FLOW_TRAIL_H
#define CONSTPACK_FLOW_TRAIL_H

#include "tool/flow/hazards.h"
#include "tool/flow/tables.h"

/* Fills in the trail and the number of further blockers of each blocked table. */
void follow_trails(Tables *tables, const Hazards *hazards);

#endif

/* How often each piece of code is likely to run, from the loops around it and around its callers.
 * A wrong answer costs bytes or time, and never changes what a program does. */
#ifndef CONSTPACK_SELECT_HEAT_H
#define CONSTPACK_SELECT_HEAT_H

#include "tool/summary/unit.h"

/* In instructions. No loop is taken to do less with what it reads. */
enum { SHORTEST_CYCLE = 16 };

typedef struct {
    double runs;    /* in one run of the program */
    double density; /* its runs for each instruction of the nearest loop around it, here or above */
    uint32_t cycle; /* the nearest loop or body around it; unique among all units */
} Heat;

typedef struct {
    const Unit *units;
    uint32_t *first_regions; /* by unit */
    Heat *regions;
} HeatMap;

void heat_map_build(HeatMap *map, const Unit *units, size_t count);
void heat_map_free(HeatMap *map);
/* All zeros outside functions. */
Heat heat_at(const HeatMap *map, uint32_t unit, uint32_t token);

/* The innermost region that holds the token, or NULL. */
const Region *region_of(const Summary *summary, uint32_t token);

#endif

/* Linked into a copy of constpack whose pointer analysis misses escapes, and all that pointers to
 * structs, pointers and functions imply. It shows what the check by types catches alone. */
#include "tool/flow/points_to.h"

/* The linker's --wrap gives these their names. */
Blocker real_hazard_at(const PointsTo *solution, uint32_t node,
                       Hazard hazard) __asm__("__real_hazard_at");
Blocker blind_hazard_at(const PointsTo *solution, uint32_t node,
                        Hazard hazard) __asm__("__wrap_hazard_at");
void find_no_referents(Graph *graph) __asm__("__wrap_find_referents");

Blocker blind_hazard_at(const PointsTo *solution, uint32_t node, Hazard hazard)
{
    return hazard == HAZARD_ESCAPE ? (Blocker){0} : real_hazard_at(solution, node, hazard);
}

void find_no_referents(Graph *graph)
{
    (void)graph;
}

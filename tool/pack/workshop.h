/* The worker task that writes one file's rewrite and has the user's compiler check it. */
#ifndef CONSTPACK_WORKSHOP_H
#define CONSTPACK_WORKSHOP_H

#include "tool/pack/attempt.h"
#include "tool/pack/blueprint.h"

/* Without faults, it leaves the files that the next two functions name. */
void attempt_unit(Attempt *attempt, const Blueprint *blueprint, uint32_t unit);
const char *rewritten_text(const Unit *unit, PackGoal goal, Arena *arena);
const char *rewritten_object(const Unit *unit, Arena *arena);

/* Whether the unit is still the planned program when its files get `all` edits of a diff, which
 * include those that other units need in shared headers. They are ordered by path and offset. */
bool accepts_shared_edits(const Blueprint *blueprint, uint32_t unit, const Attempt *all);

/* The comment at the top of a changed file, with its line end. */
const char *banner_of(const Unit *unit, Arena *arena);

#endif

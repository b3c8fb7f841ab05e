#ifndef CONSTPACK_DRIVER_REPLAYING_H
#define CONSTPACK_DRIVER_REPLAYING_H

#include "core/support/numbers.h"
#include "tool/select/options.h"

/* Runs check_replay on the scanned units whose numbers are given, unless the cache has seen them
 * pass. Sets `causes`, by unit, for those that fail. */
void replay_units(Unit *units, const Numbers *numbers, const PackOptions *options,
                  const char **causes, Arena *arena);
/* For a unit that has failed the check since. */
void forget_replay(const Unit *unit, const Cache *cache);

#endif

/* Of a weak symbol's definitions, only the one that the linker took counts. */
#ifndef CONSTPACK_LINK_WINNERS_H
#define CONSTPACK_LINK_WINNERS_H

#include "tool/link/survey.h"

/* Takes NODE_WEAK from each symbol whose definition certainly comes from a unit, and makes dead
 * code of the bodies that lost. */
void settle_weak_symbols(const Survey *survey);

#endif

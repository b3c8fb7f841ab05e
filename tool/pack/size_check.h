/* "Never larger", as the user's compiler measures it and whatever the linker drops. */
#ifndef CONSTPACK_SIZE_CHECK_H
#define CONSTPACK_SIZE_CHECK_H

#include "tool/pack/blueprint.h"

/* `after` has each unit's object under the blueprint. Adds to `suspects` the changes that may have
 * made units `first` to `first + count`, linked together, no smaller. */
void find_growth(Numbers *suspects, const Blueprint *blueprint, const Object *const *after,
                 uint32_t first, uint32_t count);

#endif

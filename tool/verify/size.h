/* "Never larger", as the user's compiler measures it and whatever the linker drops. */
#ifndef CONSTPACK_VERIFY_SIZE_H
#define CONSTPACK_VERIFY_SIZE_H

#include "tool/emit/change_set.h"

/* `after` has each unit's object under the change set. Adds to `suspects` the changes that may have
 * made units `first` to `first + count`, linked together, no smaller. */
void find_growth(Numbers *suspects, const ChangeSet *set, const Object *const *after,
                 uint32_t first, uint32_t count);

#endif

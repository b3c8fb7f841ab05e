/* What the addresses in an image allow. */
#ifndef CONSTPACK_LINK_ADDRESSES_H
#define CONSTPACK_LINK_ADDRESSES_H

#include "tool/link/survey.h"

/* How much of the target's room for handles has no address of the image in it. */
uint32_t room_for_handles(const Object *image, const Target *target);
/* Whether that is the same for both, which spares a search of the image. */
bool places_handles_alike(const Target *a, const Target *b);

/* Whether a variable may move from the initialized data to the cleared. That is so if only the
 * function that runs first can tell where the former begin or end. */
bool may_move_to_cleared(const Survey *survey);

#endif

/* From the mirror to the user's folders. */
#ifndef CONSTPACK_LINK_HANDOVER_H
#define CONSTPACK_LINK_HANDOVER_H

#include "tool/link/relink.h"

/* Brings over the files that the last link wrote, and then its image by one rename. If it
 * overflowed, an old image is removed, as the linker would. Then shows its messages. Gives the
 * cause of a failure. */
const char *hand_over(Survey *survey, Relink *packed);

#endif

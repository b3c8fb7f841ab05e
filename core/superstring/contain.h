/* Sub-array removal. */
#ifndef CONSTPACK_CONTAIN_H
#define CONSTPACK_CONTAIN_H

#include "core/superstring/strands.h"

/* Puts strands inside longer ones, and rules them out as roots. Gives each strand's anchor in a
 * root, with a host of NO_STRAND if it has none, or NULL if no strand can have one. Free it. */
Anchor *cp_anchor_contained(StrandSet *set);

#endif

/* Sub-array removal. */
#ifndef CONSTPACK_CORE_SUPERSTRING_CONTAIN_H
#define CONSTPACK_CORE_SUPERSTRING_CONTAIN_H

#include "core/superstring/strands.h"

/* Puts strands inside longer ones, and rules them out as roots. Gives each strand's enclosure in a
 * root, with a host of NO_STRAND if it has none, or NULL if no strand can have one. Free it. */
Enclosure *cp_find_enclosures(StrandSet *set);

#endif

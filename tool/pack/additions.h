/* The pools and functions that are added to one file, each ahead of the first code that needs it.
 */
#ifndef CONSTPACK_ADDITIONS_H
#define CONSTPACK_ADDITIONS_H

#include "tool/pack/blueprint.h"

void add_pools_and_functions(EditList *list, const Blueprint *blueprint, uint32_t unit,
                             const Numbers *changes);

#endif

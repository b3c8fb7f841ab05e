/* The pools and functions that are added to one file, each ahead of the first code that needs it.
 */
#ifndef CONSTPACK_EMIT_ADDITIONS_H
#define CONSTPACK_EMIT_ADDITIONS_H

#include "tool/emit/change_set.h"
#include "tool/source/edits.h"

void add_pools_and_functions(EditList *list, const ChangeSet *set, uint32_t unit,
                             const Numbers *changes);

#endif

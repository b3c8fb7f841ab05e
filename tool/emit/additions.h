/* The pools and functions that are added to one file, each ahead of the first code that needs it.
 */
#ifndef CONSTPACK_EMIT_ADDITIONS_H
#define CONSTPACK_EMIT_ADDITIONS_H

#include "tool/emit/change_set.h"
#include "tool/source/edits.h"

/* The definitions that follow the array which keeps a table's initializer. */
const char *address_lists(const ChangeSet *set, const Change *change, Arena *arena);
void add_pools_and_functions(EditList *list, const ChangeSet *set, uint32_t unit,
                             const Numbers *changes);

#endif

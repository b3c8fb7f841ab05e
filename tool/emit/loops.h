/* Calls of the C library that become loops over routers. */
#ifndef CONSTPACK_EMIT_LOOPS_H
#define CONSTPACK_EMIT_LOOPS_H

#include "tool/emit/change_set.h"
#include "tool/source/edits.h"

/* For these two, `changes` are some or all of the unit's own. */

/* Adds the types in which structs are copied. They must come before the readers. */
void add_item_types(EditList *list, const ChangeSet *set, uint32_t unit, const Numbers *changes);
/* Adds the loops, which must come after the routers, and sends the calls to them. */
void add_loops(EditList *list, const ChangeSet *set, uint32_t unit, const Numbers *changes);

#endif

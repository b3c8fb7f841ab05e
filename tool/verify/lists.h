/* A compiler orders constructors, and the variables of a named section, as it happens to emit them.
 * An edit anywhere in the file can change that, and a program can tell. */
#ifndef CONSTPACK_VERIFY_LISTS_H
#define CONSTPACK_VERIFY_LISTS_H

#include "tool/object/object.h"

/* Says what would change its place in such a list, or gives NULL. `packed` names the tables that
 * may leave a section of AVR's program memory, because the link has shown that no script singles it
 * out. */
const char *check_list_orders(const Object *before, const Object *after, const NameMap *packed,
                              Arena *arena);

#endif

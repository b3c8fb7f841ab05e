/* A va_list points to an object that holds all the variable arguments of its call, in no order. */
#ifndef CONSTPACK_SCAN_WALK_VARIADIC_H
#define CONSTPACK_SCAN_WALK_VARIADIC_H

#include "tool/scan/walk/memory.h"

/* For the present function, whose variable arguments start there. False if it has no list. */
bool define_rest(Scanner *scanner, Location first);
/* These walk va_start, va_copy and va_end, and va_arg. They give false for anything else. */
bool walk_list_call(Scanner *scanner, Syntax *call, const char *name);
bool walk_fetch(Scanner *scanner, Syntax *fetch, NodeId *value);

#endif

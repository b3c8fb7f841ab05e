/* Calls of the functions of the C library that are known to keep no pointer. */
#ifndef CONSTPACK_WALK_LIBRARY_H
#define CONSTPACK_WALK_LIBRARY_H

#include "tool/scan/walk/scanner.h"

/* For the address of the library's malloc, free or their kin: a function that does what it does.
 * NO_POINTER for any other. */
NodeId allocator_node(Scanner *scanner, CXCursor function);
/* False, with nothing walked, if the function is not known. */
bool walk_library_call(Scanner *scanner, Syntax *call, CXCursor function, NodeId *result);

#endif

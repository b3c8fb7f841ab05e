/* Calls of the functions of the C library that are known to keep no pointer. */
#ifndef CONSTPACK_WALK_LIBRARY_H
#define CONSTPACK_WALK_LIBRARY_H

#include "tool/scan/walk/scanner.h"

/* What the function does as an allocator. */
Allocation allocation_of(Scanner *scanner, CXCursor function);
/* Whether the function can only be the C library's, or is one that the compiler has built in. */
bool is_library_function(Scanner *scanner, CXCursor function);
/* A pointer to memory that has just been allocated. */
NodeId fresh_memory(Scanner *scanner, const Syntax *call);
/* False, with nothing walked, if the function is not known. */
bool walk_library_call(Scanner *scanner, Syntax *call, CXCursor function, NodeId *result);

#endif

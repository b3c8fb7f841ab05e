/* Calls: into bodies that are known, through pointers, and into the unknown. */
#ifndef CONSTPACK_WALK_CALLS_H
#define CONSTPACK_WALK_CALLS_H

#include "tool/scan/walk/scanner.h"

NodeId value_of_call(Scanner *scanner, Syntax *call);
/* The function's name, used as a pointer. */
NodeId function_address(Scanner *scanner, CXCursor function, const Syntax *at);

#endif

/* Initializers: which variable or field receives each pointer (C11 6.7.9). */
#ifndef CONSTPACK_SCAN_WALK_INITIALIZERS_H
#define CONSTPACK_SCAN_WALK_INITIALIZERS_H

#include "tool/scan/walk/holders.h"

/* The destination's node receives the pointers if its type is a pointer or an array of them. */
void walk_initializer(Scanner *scanner, Syntax *initializer, HeldPointer destination);
NodeId value_of_compound_literal(Scanner *scanner, Syntax *literal);

#endif

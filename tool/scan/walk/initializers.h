/* Initializers: where each value is stored (C11 6.7.9). */
#ifndef CONSTPACK_SCAN_WALK_INITIALIZERS_H
#define CONSTPACK_SCAN_WALK_INITIALIZERS_H

#include "tool/scan/walk/memory.h"

void walk_initializer(Scanner *scanner, Syntax *initializer, Location location, CXType type);
NodeId object_of_compound_literal(Scanner *scanner, Syntax *literal);

#endif

/* The walk over statements and expressions, which turns them into constraints and uses. */
#ifndef CONSTPACK_SCAN_WALK_EXPRESSIONS_H
#define CONSTPACK_SCAN_WALK_EXPRESSIONS_H

#include "tool/scan/walk/opaque.h"
#include "tool/scan/walk/places.h"

/* Walks a declaration, a statement, or an expression whose value is dropped. */
void walk(Scanner *scanner, Syntax *syntax);
/* Walks an expression, and gives the node of its value. */
NodeId value_of(Scanner *scanner, Syntax *expression);
/* The value that is read from `place`, which is no array. */
NodeId load_from(Scanner *scanner, const Place *place, const Syntax *at);

Interval scaled_to_bytes(Interval elements, CXType element);

#endif

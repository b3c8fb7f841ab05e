/* The nodes of struct types and of their fields. Each is made on first use. */
#ifndef CONSTPACK_WALK_RECORDS_H
#define CONSTPACK_WALK_RECORDS_H

#include "tool/scan/walk/scanner.h"

/* The struct or union that `type` is, or is an array of; NO_POINTER if it holds no pointer. */
NodeId type_node(Scanner *scanner, CXType type);
/* The pointers that this field holds in any struct of its type. */
NodeId field_node(Scanner *scanner, CXCursor field);
/* Notes that the bytes of such a struct may be read or written by code that we cannot see. */
void expose_type(Scanner *scanner, CXType type);
/* The `element` of a node that holds the pointers in a variable or field of this type. */
uint64_t held_element(Scanner *scanner, CXType type);
/* The step of a pointer to `pointee` that moves by so many elements. */
PointerStep step_by(Scanner *scanner, CXType pointee, Interval elements);

#endif

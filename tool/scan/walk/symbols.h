/* The nodes of variables, fields and struct types. Each is made on first use. */
#ifndef CONSTPACK_SCAN_WALK_SYMBOLS_H
#define CONSTPACK_SCAN_WALK_SYMBOLS_H

#include "tool/scan/walk/scanner.h"

/* Of a function, or a variable with static storage. */
NodeId symbol_node(Scanner *scanner, CXCursor declaration);
/* Notes that the code which is being walked uses or defines that symbol. */
void mention_symbol(Scanner *scanner, CXCursor declaration);

/* The address of an array with static storage; ANYWHERE for any other variable. */
NodeId array_node(Scanner *scanner, CXCursor variable);
/* The pointers that a variable or its elements hold. For other types it only stands for the
 * variable, whose exposure exposes its struct type. */
NodeId variable_node(Scanner *scanner, CXCursor variable);
/* The pointers that this field holds in any struct of its type, which must have been noted. */
NodeId field_node(Scanner *scanner, CXCursor field);
/* The struct behind any pointers and dimensions; NO_POINTER if there is none. */
NodeId type_node(Scanner *scanner, CXType type);
/* Notes that bytes of the struct behind `type`, if any, may be read or written as something else.
 */
void expose_type(Scanner *scanner, CXType type);
/* Notes that the type is in use, which matters for a union. */
void note_type(Scanner *scanner, CXType type);

#endif

/* The nodes of whatever has a name or a text. Each is made on first use. */
#ifndef CONSTPACK_SCAN_WALK_SYMBOLS_H
#define CONSTPACK_SCAN_WALK_SYMBOLS_H

#include "tool/scan/walk/scanner.h"

bool is_exported(CXCursor declaration);
/* The object of a function, or of a variable with static storage. */
NodeId symbol_node(Scanner *scanner, CXCursor declaration);
/* Notes that the code which is being walked uses or defines that symbol. */
void mention_symbol(Scanner *scanner, CXCursor declaration);
/* The same node for a variable that may be a table; ANYWHERE for any other variable. */
NodeId array_node(Scanner *scanner, CXCursor variable);

/* Whether the variable is an automatic pointer, which is a value and needs no memory. */
bool is_local_pointer(CXCursor variable);
/* That value, or the object of any other variable. */
NodeId variable_node(Scanner *scanner, CXCursor variable);
NodeId literal_node(Scanner *scanner, const Syntax *literal);

/* Of a member that is a pointer or an array of them. It is REPLACED if an attribute of it is not
 * understood. */
NodeId field_node(Scanner *scanner, CXCursor field);
/* Notes that the fields in such memory are used in other ways than by name, if `holder` is exposed.
 * With ANYWHERE they are. */
void note_held_fields(Scanner *scanner, NodeId holder, CXType type);

#endif

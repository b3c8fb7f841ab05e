/* The nodes of symbols and variables. Each is made on first use. */
#ifndef CONSTPACK_SCAN_WALK_SYMBOLS_H
#define CONSTPACK_SCAN_WALK_SYMBOLS_H

#include "tool/scan/walk/records.h"

/* Of a function, or a variable with static storage. */
NodeId symbol_node(Scanner *scanner, CXCursor declaration);
/* Notes that the code which is being walked uses or defines that symbol. */
void mention_symbol(Scanner *scanner, CXCursor declaration);

/* The address of an array with static storage; ANYWHERE for any other variable. */
NodeId array_node(Scanner *scanner, CXCursor variable);
/* The pointers that a variable or its elements hold. For other types it only stands for the
 * variable, whose exposure exposes its struct type. */
NodeId variable_node(Scanner *scanner, CXCursor variable);

#endif

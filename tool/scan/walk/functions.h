/* The nodes of functions, their parameters and their results. Each is made on first use. */
#ifndef CONSTPACK_SCAN_WALK_FUNCTIONS_H
#define CONSTPACK_SCAN_WALK_FUNCTIONS_H

#include "tool/scan/walk/scanner.h"

NodeId parameter_node(Scanner *scanner, CXCursor function, unsigned position, CXType type);
NodeId result_node(Scanner *scanner, CXCursor function);
/* Takes in what the attributes of one declaration say. */
void declare_function(Scanner *scanner, CXCursor function);
NodeId callers_node(Scanner *scanner, CXCursor function);
/* Notes that whoever can call the function, or stands in for it, gets at this type. */
void pass_type(Scanner *scanner, CXCursor function, CXType type);
/* Makes the definition's parameters known, so that calls flow into them. */
void define_function(Scanner *scanner, CXCursor function);
/* Notes that code which we cannot see may call it. */
void expose_function(Scanner *scanner, CXCursor function);
/* Notes that code which we cannot see may run in its stead. */
void distrust_function(Scanner *scanner, CXCursor function);
/* Notes that the function which is being walked may read its arguments, or set its result, by
 * way of their registers. */
void note_register_access(Scanner *scanner);
/* An inline function does that to the function that calls it. */
void inherit_register_access(Scanner *scanner, CXCursor callee);
bool is_exported_inline(CXCursor function);
/* Whether a call certainly runs a body that stands in this file. */
bool has_own_body(Scanner *scanner, CXCursor function);

#endif

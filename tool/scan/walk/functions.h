/* Declarations and definitions of functions, and where things lie in their frames. */
#ifndef CONSTPACK_SCAN_WALK_FUNCTIONS_H
#define CONSTPACK_SCAN_WALK_FUNCTIONS_H

#include "tool/scan/walk/memory.h"

/* Takes in what the attributes of one declaration say. */
void declare_function(Scanner *scanner, CXCursor function);
/* Loads the parameters of the definition that is being walked from its frame. */
void define_function(Scanner *scanner, CXCursor function);

Location first_argument(NodeId frame);
/* The bytes that an argument of that type takes. */
uint32_t argument_bytes(const Scanner *scanner, CXType type);
void skip_argument(const Scanner *scanner, Location *argument, CXType type);
Location result_in(NodeId frame);

/* Notes that the function which is being walked may read its arguments, or set its result, by
 * way of their registers. */
void note_register_access(Scanner *scanner);
/* An inline function does that to the functions that call it. Runs after the walk. */
void spread_register_access(Scanner *scanner);
bool is_exported_inline(CXCursor function);
/* Whether a call certainly runs a body that stands in this file. */
bool has_own_body(Scanner *scanner, CXCursor function);

#endif

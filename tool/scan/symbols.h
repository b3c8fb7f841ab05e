/* The nodes of declared things. Each is made on first use. */
#ifndef CONSTPACK_SYMBOLS_H
#define CONSTPACK_SYMBOLS_H

#include "tool/scan/scanner.h"

/* The address of an array with static storage; ANYWHERE for any other variable. */
NodeId array_node(Scanner *scanner, CXCursor variable);
/* The pointers that a variable or its elements hold. For other types it only stands for the
 * variable, whose exposure exposes its struct type. */
NodeId variable_node(Scanner *scanner, CXCursor variable);
/* The pointers that this field holds in any struct of its type, which must have been noted. */
NodeId field_node(Scanner *scanner, CXCursor field);
/* Notes that bytes of the struct behind `type`, if any, may be read or written as something else.
 */
void expose_type(Scanner *scanner, CXType type);
/* Notes that the type is in use, which matters for a union. */
void note_type(Scanner *scanner, CXType type);

NodeId parameter_node(Scanner *scanner, CXCursor function, unsigned position, CXType type);
NodeId result_node(Scanner *scanner, CXCursor function);
void declare_function(Scanner *scanner, CXCursor function);
/* Notes that whoever can call the function, or stands in for it, gets at this type. */
void pass_type(Scanner *scanner, CXCursor function, CXType type);
/* Makes the definition's parameters known, so that calls flow into them. */
void define_function(Scanner *scanner, CXCursor function);
/* Notes that code which we cannot see may call it. */
void expose_function(Scanner *scanner, CXCursor function);
/* Notes that code which we cannot see may run in its stead. */
void distrust_function(Scanner *scanner, CXCursor function);
bool is_exported_inline(CXCursor function);
/* Whether a call certainly runs a body that stands in this file. */
bool has_own_body(Scanner *scanner, CXCursor function);

/* Notes that something which we cannot parse, such as asm, may name an exported symbol. */
void expose_symbol(Facts *facts, Spelling name);

#endif

/* Operands that are not followed: those that go where we cannot see, those of constructs that are
 * not understood, and those that are never evaluated. */
#ifndef CONSTPACK_SCAN_WALK_OPAQUE_H
#define CONSTPACK_SCAN_WALK_OPAQUE_H

#include "tool/scan/walk/scanner.h"

#define NOT_UNDERSTOOD "it is used in a way that is not understood"

/* The node for a value that comes from code which we cannot see. */
NodeId unknown_value(const Syntax *expression);
/* Walks an expression whose value goes to code that we cannot see. */
void walk_leaked(Scanner *scanner, Syntax *expression, const char *why);
/* Assumes the worst of all that the construct touches. */
void walk_unknown(Scanner *scanner, Syntax *syntax);

/* Whether the expression is an operand of typeof that is not evaluated. */
bool is_measured(const Scanner *scanner, const Syntax *expression);
void walk_unevaluated(Scanner *scanner, const Syntax *syntax);
/* sizeof and _Alignof. */
void walk_size_query(Scanner *scanner, Syntax *query);
/* _Generic. libclang does not say which association is chosen. */
NodeId value_of_selection(Scanner *scanner, Syntax *selection);

#endif

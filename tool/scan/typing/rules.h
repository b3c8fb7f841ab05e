/* The rules of assignment between a file's pointers, for the second check of handles.
 *
 * This walk is kept apart from tool/scan/walk on purpose, and knows less: it follows C's types, and
 * does not see one struct being read as another. It asks the other walk only for the numbers of
 * arrays and symbols, and which operands are evaluated. */
#ifndef CONSTPACK_TYPING_RULES_H
#define CONSTPACK_TYPING_RULES_H

#include "tool/scan/walk/scanner.h"

void add_type_rules(Scanner *scanner, Syntax *declaration);

#endif

/* Null pointers. On many microcontrollers flash starts at address 0, and a pointer to it is equal
 * to null. So a zero counts as null only where it is written or used as one. */
#ifndef CONSTPACK_WALK_NULLS_H
#define CONSTPACK_WALK_NULLS_H

#include "tool/scan/walk/scanner.h"

/* For a cast from an integer to a pointer. */
bool makes_null(const Scanner *scanner, Syntax *cast);
/* Whether the expression's value is used as a truth value. */
bool is_truth_test(const Syntax *expression);
/* A local pointer that is only ever null, and yet is indexed, is a base for addresses. */
void note_null_bases(Scanner *scanner, size_t earlier_constraints);

#endif

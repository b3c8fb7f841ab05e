/* A second walk over each declaration, for the second check of handles. It knows only C's grammar,
 * and says where each pointer value goes. It follows variables, casts, sums and choices itself,
 * and asks the first walk only for the nodes of variables and of what loads and calls give. What
 * it has no rule for needs real pointers. */
#ifndef CONSTPACK_SCAN_CLAIMS_H
#define CONSTPACK_SCAN_CLAIMS_H

#include "tool/scan/walk/scanner.h"

/* Runs after the first walk of Scanner.tree, which began with so many constraints. */
void add_claims(Scanner *scanner, size_t earlier_constraints);

#endif

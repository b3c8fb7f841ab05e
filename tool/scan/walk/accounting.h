/* libclang does not show every use of a name: not those in attributes, asm text, pragmas or system
 * headers. So every token that spells a name of interest must be explained, or its node is lost. */
#ifndef CONSTPACK_SCAN_WALK_ACCOUNTING_H
#define CONSTPACK_SCAN_WALK_ACCOUNTING_H

#include "tool/scan/walk/scanner.h"

/* Marks the names in the tree that declare something, or that mean a type, member or label, and
 * notes the symbols that it mentions. */
void explain_declared_names(Scanner *scanner, const Syntax *tree);
/* Runs after the walk. */
void account_for_names(Scanner *scanner);

#endif

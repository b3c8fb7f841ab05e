/* Checks for a diff to leave beside a table, so that a later change to anything that its values
 * depend on is a compile error, and no stale value. */
#ifndef CONSTPACK_WALK_GUARDS_H
#define CONSTPACK_WALK_GUARDS_H

#include "tool/scan/walk/scanner.h"

/* Sets the array's `guards` and `type_guard`. */
void write_guards(Scanner *scanner, Syntax *variable, const DeclarationSite *site, Array *array);

#endif

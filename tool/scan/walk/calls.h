/* Calls: into bodies that are known, into the C library, and into the unknown. */
#ifndef CONSTPACK_SCAN_WALK_CALLS_H
#define CONSTPACK_SCAN_WALK_CALLS_H

#include "tool/scan/walk/scanner.h"

NodeId value_of_call(Scanner *scanner, Syntax *call);
/* Whether the expression is a call of malloc or calloc, whose result aliases nothing. */
bool is_fresh_memory(Scanner *scanner, Syntax *expression);

#endif

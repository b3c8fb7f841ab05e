/* Declarations of variables, and among them the arrays that may be packed. */
#ifndef CONSTPACK_SCAN_WALK_VARIABLES_H
#define CONSTPACK_SCAN_WALK_VARIABLES_H

#include "tool/scan/walk/scanner.h"

void walk_variable(Scanner *scanner, Syntax *variable);

#endif

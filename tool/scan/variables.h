/* Declarations of variables, and among them the arrays that may be packed. */
#ifndef CONSTPACK_VARIABLES_H
#define CONSTPACK_VARIABLES_H

#include "tool/scan/scanner.h"

void walk_variable(Scanner *scanner, Syntax *variable);

#endif

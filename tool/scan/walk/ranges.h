/* Bounds on integer expressions, enough to prove that a subscript stays in its row. */
#ifndef CONSTPACK_SCAN_WALK_RANGES_H
#define CONSTPACK_SCAN_WALK_RANGES_H

#include "tool/scan/walk/scanner.h"

Interval range_of(Scanner *scanner, Syntax *expression);
/* What the value is certainly a multiple of: `bytes`, times a parameter of the present function if
 * one is named. */
Scale factor_of(Scanner *scanner, Syntax *expression);
/* False if clang cannot fold it to an integer. */
bool constant_value(const Syntax *expression, int64_t *value);

#endif

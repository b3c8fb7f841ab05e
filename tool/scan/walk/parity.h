/* Whether an index is always even or always odd, as those into a table of pairs are. */
#ifndef CONSTPACK_WALK_PARITY_H
#define CONSTPACK_WALK_PARITY_H

#include "tool/scan/walk/scanner.h"

Parity parity_of_sum(Parity a, Parity b);
/* That of the scalars before element `index` of an array of `element`. */
Parity parity_of_subscript(Syntax *index, CXType element);

#endif

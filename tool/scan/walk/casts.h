/* Conversions, written or implied: what they do to a pointer. */
#ifndef CONSTPACK_SCAN_WALK_CASTS_H
#define CONSTPACK_SCAN_WALK_CASTS_H

#include "tool/scan/walk/scanner.h"

NodeId value_of_cast(Scanner *scanner, Syntax *cast);

#endif

/* `(uintptr_t)p & 3` tells how a pointer is aligned, and too little of it for anything to follow.
 * So what it points to must stay where it is, but does not get out of sight. */
#ifndef CONSTPACK_SCAN_ALIGNMENT_TESTS_H
#define CONSTPACK_SCAN_ALIGNMENT_TESTS_H

#include "tool/scan/walk/scanner.h"

/* Whether the cast makes a number of a pointer, and only the lowest few bits of that are kept. */
bool is_alignment_test(Scanner *scanner, const Syntax *cast);
/* If it is, records what that asks of `pointer`, which is its operand. */
bool note_alignment_test(Scanner *scanner, const Syntax *cast, NodeId pointer);

#endif

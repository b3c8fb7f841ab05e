/* Hardware and special memory may mind how wide an access is. */
#ifndef CONSTPACK_SCAN_DEVICES_H
#define CONSTPACK_SCAN_DEVICES_H

#include "tool/scan/walk/scanner.h"

/* Whether the expression, or the initializer of a pointer in it, makes its address from a number,
 * from something volatile, or from a variable in a named section. */
bool may_be_device(Scanner *scanner, Syntax *pointer);
/* Whether it moves or stores an address such as `(void *)(0x60000000 + n)`. `at` may be NULL. */
bool hands_on_fixed_address(const Constraint *constraint, const Syntax *at);

#endif

/* Lists of numbers in initializers. */
#ifndef CONSTPACK_REWRITE_NUMBERS_H
#define CONSTPACK_REWRITE_NUMBERS_H

#include "core/support/text.h"

#include <stdint.h>

/* Adds unsigned values of `bits` bits, comma-separated, in indented lines that each end in '\n'. */
void add_number_lines(Text *text, const uint64_t *values, size_t count, unsigned bits);

#endif

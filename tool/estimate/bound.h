/* The most that packing could save in an image. Every doubt goes to packing: all tables may be
 * encoded and may share pools, and their reads take no code. */
#ifndef CONSTPACK_ESTIMATE_BOUND_H
#define CONSTPACK_ESTIMATE_BOUND_H

#include "tool/estimate/division.h"

/* Sets the saving of each constant. Gives that of the strings. */
uint64_t bound_savings(Division *division, unsigned max_loads, unsigned threads);

#endif

/* Lower bounds for the shortest superstring. */
#ifndef CONSTPACK_BENCH_BOUND_H
#define CONSTPACK_BENCH_BOUND_H

#include "tests/bench/superstring/inputs.h"

typedef struct {
    size_t cycle_cover;
    size_t connected; /* that, and the least that joining the cycles must add */
} Bounds;

/* The pieces must be neither aligned nor reversible. Memory is quadratic in the number of roots. */
Bounds lower_bounds(const Input *input);

#endif

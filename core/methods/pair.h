/* A value put together from two smaller tables, at the price of a second load:
 *
 *   ((coarse[i / block] << shift) + bias) OPERATION fine[i % period]
 *
 * If it has rows, each has a period of `fine` to itself.
 */
#ifndef CONSTPACK_CORE_METHODS_PAIR_H
#define CONSTPACK_CORE_METHODS_PAIR_H

#include "core/methods/encoding.h"

typedef struct {
    CpMethod method;
    CpOperation operation;
    uint64_t *coarse, *fine; /* allocated */
    size_t block, period;
    size_t row; /* a multiple of the period; 0 for none */
    unsigned shift;
    uint64_t bias;
} Pair;

/* Encodes both tables, which it takes over, and offers the result. */
void cp_offer_pair(Search *search, const Pair *pair);

#endif

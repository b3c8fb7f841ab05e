/* A value put together from two smaller tables, at the price of a second load:
 *
 *   ((coarse[i / block] << shift) + bias) OPERATION fine[i % period]
 */
#ifndef CONSTPACK_CORE_METHODS_PAIR_H
#define CONSTPACK_CORE_METHODS_PAIR_H

#include "core/methods/encoding.h"

typedef struct {
    CpMethod method;
    CpOperation operation;
    uint64_t *coarse, *fine; /* allocated; a period is as long as `fine` */
    size_t block, period;
    unsigned shift;
    uint64_t bias;
} Pair;

/* Encodes both tables, which it takes over, and offers the result. */
void cp_offer_pair(Search *search, const Pair *pair);

#endif

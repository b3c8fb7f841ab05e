/* Finding the centre about which a sequence mirrors itself. See mirror.c. */
#ifndef CONSTPACK_CORE_METHODS_MIRROR_H
#define CONSTPACK_CORE_METHODS_MIRROR_H

#include "core/methods/encoding.h"

typedef struct {
    size_t sum;      /* of two indexes that mirror each other */
    bool is_negated; /* the two values add up to `flip`; otherwise it is their exclusive or */
    uint64_t flip;
} Symmetry;

/* The longer side is kept. */
static inline bool keeps_left(const Symmetry *symmetry, size_t count)
{
    return symmetry->sum >= count;
}

static inline size_t pivot_of(const Symmetry *symmetry, size_t count)
{
    return (symmetry->sum + !keeps_left(symmetry, count)) / 2;
}

/* Finds one that all pairs keep, but for at most `flaws` of them. */
bool cp_find_symmetry(const Sequence *sequence, size_t flaws, Symmetry *symmetry);

#endif

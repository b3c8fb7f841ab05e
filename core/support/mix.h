/* Bit mixing, for hash tables and for seeded choices that are the same on every machine. */
#ifndef CONSTPACK_MIX_H
#define CONSTPACK_MIX_H

#include <stdint.h>

/* 2^64 divided by the golden ratio; it is odd. */
#define GOLDEN_MULTIPLIER UINT64_C(0x9e3779b97f4a7c15)

static inline uint64_t mix_bits(uint64_t bits)
{
    bits = (bits ^ bits >> 32) * GOLDEN_MULTIPLIER;
    return bits ^ bits >> 29;
}

static inline uint64_t hash_mix(uint64_t hash, uint64_t value)
{
    hash = (hash + value + 1) * GOLDEN_MULTIPLIER;
    return hash ^ (hash >> 32);
}

/* The next number below `limit` in the sequence that `*state` seeds. */
static inline uint64_t random_below(uint64_t *state, uint64_t limit)
{
    *state += GOLDEN_MULTIPLIER;
    return mix_bits(mix_bits(*state)) % limit;
}

#endif

/* Quick hashes, for hash tables and for seeded choices that are the same on every machine. */
#ifndef CONSTPACK_CORE_SUPPORT_HASH_H
#define CONSTPACK_CORE_SUPPORT_HASH_H

#include <stdint.h>
#include <string.h>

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

/* Each of these continues the hash `seed`. */
static inline uint64_t hash_number(uint64_t seed, uint64_t number)
{
    return mix_bits(mix_bits(hash_mix(seed, 0)) + mix_bits(number));
}

static inline uint64_t hash_bytes(uint64_t seed, const void *bytes, size_t size)
{
    const unsigned char *at = bytes;
    for (size_t i = 0; i < size; i++)
        seed = (seed ^ at[i]) * 0x100000001b3U + 1;
    return hash_number(seed, size);
}

static inline uint64_t hash_string(uint64_t seed, const char *string)
{
    return hash_bytes(seed, string, strlen(string));
}

static inline uint64_t hash_values(uint64_t seed, const uint64_t *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        seed = hash_mix(seed, values[i]);
    return seed;
}

#endif

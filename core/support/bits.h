/* Arithmetic on integers of 1 to 64 bits, each held in a uint64_t. */
#ifndef CONSTPACK_CORE_SUPPORT_BITS_H
#define CONSTPACK_CORE_SUPPORT_BITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline uint64_t low_mask(unsigned bits)
{
    return bits >= 64 ? UINT64_MAX : ((uint64_t)1 << bits) - 1;
}

/* `value` has no more than `bits`, and `amount` is from 1 to `bits` - 1. */
static inline uint64_t rotate_right(uint64_t value, unsigned amount, unsigned bits)
{
    return (value >> amount | value << (bits - amount)) & low_mask(bits);
}

static inline uint64_t read_unit(const uint8_t *bytes, unsigned size, bool is_big_endian)
{
    uint64_t value = 0;
    for (unsigned i = 0; i < size; i++)
        value = value << 8 | bytes[is_big_endian ? i : size - 1 - i];
    return value;
}

/* The bits needed to hold `value`; 0 for 0. */
static inline unsigned bit_width(uint64_t value)
{
    return value ? 64 - (unsigned)__builtin_clzll(value) : 0;
}

static inline unsigned trailing_zeros(uint64_t value)
{
    return value ? (unsigned)__builtin_ctzll(value) : 64;
}

static inline bool is_power_of_two(uint64_t value)
{
    return value && !(value & (value - 1));
}

static inline uint64_t sign_bit(unsigned bits)
{
    return low_mask(bits) ^ (low_mask(bits) >> 1);
}

static inline uint64_t sign_extend(uint64_t value, unsigned bits)
{
    return ((value & low_mask(bits)) ^ sign_bit(bits)) - sign_bit(bits);
}

/* The distance from zero of a signed 64-bit pattern. */
static inline uint64_t magnitude(uint64_t value)
{
    return value >> 63 ? -value : value;
}

/* The narrowest of 8, 16, 32 and 64 that holds `bits`. */
static inline unsigned whole_unit_bits(unsigned bits)
{
    return bits <= 8 ? 8 : 1U << bit_width(bits - 1);
}

static inline uint64_t common_divisor(uint64_t a, uint64_t b)
{
    while (a) {
        uint64_t rest = b % a;
        b = a;
        a = rest;
    }
    return b;
}

static inline size_t divide_up(size_t value, size_t divisor)
{
    return (value + divisor - 1) / divisor;
}

#endif

/* IEEE 754 numbers of 32 or 64 bits, to and from their bit patterns. */
#ifndef CONSTPACK_CORE_SUPPORT_FLOAT_BITS_H
#define CONSTPACK_CORE_SUPPORT_FLOAT_BITS_H

#include <stdint.h>
#include <string.h>

static inline double float_from_bits(uint64_t pattern, unsigned bits)
{
    const uint32_t low = (uint32_t)pattern;
    float single;
    double wide;
    memcpy(&single, &low, sizeof single);
    memcpy(&wide, &pattern, sizeof wide);
    return bits == 32 ? single : wide;
}

/* Rounds to the nearest number of that width. */
static inline uint64_t float_to_bits(double value, unsigned bits)
{
    const float single = (float)value;
    uint32_t low;
    uint64_t wide;
    memcpy(&low, &single, sizeof low);
    memcpy(&wide, &value, sizeof wide);
    return bits == 32 ? low : wide;
}

#endif

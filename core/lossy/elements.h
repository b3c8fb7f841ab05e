/* Arithmetic on typed elements that are held as bit patterns. */
#ifndef CONSTPACK_ELEMENTS_H
#define CONSTPACK_ELEMENTS_H

#include "core/constpack.h"

#include <float.h>
#include <math.h>
#include <string.h>

static inline uint64_t element_mask(const CpSeries *type)
{
    return UINT64_MAX >> (64 - type->bits);
}

static inline double float_value(const CpSeries *type, uint64_t pattern)
{
    const uint32_t low = (uint32_t)pattern;
    float single;
    double wide;
    memcpy(&single, &low, sizeof single);
    memcpy(&wide, &pattern, sizeof wide);
    return type->bits == 32 ? single : wide;
}

/* `to` minus `from`. It is 0 only for equal bits, so that exact series keep the sign of a zero, and
 * infinite where a NaN or an infinity would change, so that these never do. */
static inline double element_difference(const CpSeries *type, uint64_t from, uint64_t to)
{
    if (from == to)
        return 0;
    if (type->kind == CP_FLOAT) {
        const double difference = float_value(type, to) - float_value(type, from);
        if (difference == 0)
            return DBL_TRUE_MIN;
        return isfinite(difference) ? difference : INFINITY;
    }
    const uint64_t sign = type->kind == CP_SIGNED ? (uint64_t)1 << (type->bits - 1) : 0;
    from ^= sign;
    to ^= sign;
    return to > from ? (double)(to - from) : -(double)(from - to);
}

/* The element nearest to `pattern` plus `shift`, a sum that must lie within the type. */
static inline uint64_t element_shifted(const CpSeries *type, uint64_t pattern, double shift)
{
    if (shift == 0)
        return pattern;
    if (type->kind != CP_FLOAT) {
        const uint64_t steps = (uint64_t)round(fabs(shift));
        return (shift < 0 ? pattern - steps : pattern + steps) & element_mask(type);
    }
    const double wide = float_value(type, pattern) + shift;
    if (type->bits == 64) {
        memcpy(&pattern, &wide, sizeof wide);
        return pattern;
    }
    const float single = (float)wide;
    uint32_t low;
    memcpy(&low, &single, sizeof low);
    return low;
}

#endif

/* Arithmetic on typed elements that are held as bit patterns. */
#ifndef CONSTPACK_CORE_LOSSY_ELEMENTS_H
#define CONSTPACK_CORE_LOSSY_ELEMENTS_H

#include "core/constpack.h"
#include "core/support/bits.h"
#include "core/support/float_bits.h"

#include <float.h>
#include <math.h>

/* `to` minus `from`. It is 0 only for equal bits, so that exact series keep the sign of a zero, and
 * infinite where a NaN or an infinity would change, so that these never do. */
static inline double element_difference(const CpSeries *type, uint64_t from, uint64_t to)
{
    if (from == to)
        return 0;
    if (type->kind == CP_FLOAT) {
        const double difference =
            float_from_bits(to, type->bits) - float_from_bits(from, type->bits);
        if (difference == 0)
            return DBL_TRUE_MIN;
        return isfinite(difference) ? difference : INFINITY;
    }
    const uint64_t sign = type->kind == CP_SIGNED ? sign_bit(type->bits) : 0;
    from ^= sign;
    to ^= sign;
    return to > from ? (double)(to - from) : -(double)(from - to);
}

/* The element nearest to `pattern` plus `shift`, a sum that must lie within the type. */
static inline uint64_t element_shifted(const CpSeries *type, uint64_t pattern, double shift)
{
    if (shift == 0)
        return pattern;
    if (type->kind == CP_FLOAT)
        return float_to_bits(float_from_bits(pattern, type->bits) + shift, type->bits);
    const uint64_t steps = (uint64_t)round(fabs(shift));
    return (shift < 0 ? pattern - steps : pattern + steps) & low_mask(type->bits);
}

#endif

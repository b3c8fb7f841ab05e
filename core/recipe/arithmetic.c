/* Formulas of several steps that more than one method needs. */
#include "core/recipe/builder.h"

#include "core/support/memory.h"

/* If `step` is `inner + c`, `inner - c` or `c - inner`, takes it apart. */
static bool split_constant(const Builder *builder, Step step, Step *inner, uint64_t *constant,
                           bool *is_negated)
{
    const CpStep *sum = &builder->steps[step];
    if (sum->operation != CP_ADD && sum->operation != CP_SUBTRACT)
        return false;
    *is_negated = builder->steps[sum->a].operation == CP_CONSTANT;
    const CpStep *term = &builder->steps[*is_negated ? sum->a : sum->b];
    *inner = *is_negated ? sum->b : sum->a;
    *constant = sum->operation == CP_ADD || *is_negated ? term->constant : -term->constant;
    return term->operation == CP_CONSTANT;
}

/* b + a or b - a, merged with a constant that a already holds. */
static Step offset(Builder *builder, unsigned bits, Step a, bool is_subtracted, uint64_t b)
{
    Step inner = 0;
    uint64_t constant = 0;
    bool is_negated = false;
    if ((b || is_subtracted) && builder->steps[a].bits >= bits &&
        split_constant(builder, a, &inner, &constant, &is_negated)) {
        b += is_subtracted ? -constant : constant;
        is_subtracted ^= is_negated;
        a = inner;
    }
    b &= low_mask(bits);
    if (is_subtracted)
        return cp_apply(builder, CP_SUBTRACT, bits, cp_constant(builder, bits, b), a);
    bool may_wrap = builder->highest[a] > low_mask(bits) - b;
    if (may_wrap && (b & sign_bit(bits)))
        return cp_apply_constant(builder, CP_SUBTRACT, bits, a, -sign_extend(b, bits));
    return cp_apply_constant(builder, CP_ADD, bits, a, b);
}

Step cp_add_constant(Builder *builder, unsigned bits, Step a, uint64_t b)
{
    return offset(builder, bits, a, false, b);
}

Step cp_scale(Builder *builder, unsigned bits, Step a, uint64_t factor, uint64_t b)
{
    factor &= low_mask(bits);
    bool is_negative = factor > sign_bit(bits);
    if (is_negative)
        factor = -sign_extend(factor, bits);
    return offset(builder, bits, cp_apply_constant(builder, CP_MULTIPLY, bits, a, factor),
                  is_negative, b);
}

Step cp_select(Builder *builder, unsigned bits, Step flag, Step even, Step odd)
{
    Step change = cp_apply(builder, CP_XOR, bits, even, odd);
    Step is_odd = cp_extend(builder, GREATER(bits, 2), flag, 1, true);
    return cp_apply(builder, CP_XOR, bits, even, cp_apply(builder, CP_AND, bits, change, is_odd));
}

/* With m = ceil(2^s / d), (x * m) >> s is x / d as long as x * (m * d - 2^s) < 2^s. */
static Step multiply_by_reciprocal(Builder *builder, Step a, uint64_t divisor)
{
    uint64_t highest = builder->highest[a];
    for (unsigned shift = 1; shift < 63 && highest <= UINT32_MAX; shift++) {
        uint64_t power = (uint64_t)1 << shift, reciprocal = (power + divisor - 1) / divisor;
        if (reciprocal > UINT32_MAX)
            break;
        unsigned bits = bit_width(highest * reciprocal);
        /* A 64-bit product is cheapest where only its upper half is used. */
        if (highest * (reciprocal * divisor - power) < power && (bits <= 32 || shift >= 32)) {
            Step product = cp_apply_constant(builder, CP_MULTIPLY, bits, a, reciprocal);
            return cp_apply_constant(builder, CP_SHIFT_RIGHT, bits, product, shift);
        }
    }
    builder->is_unfit = true;
    return a;
}

Step cp_quotient(Builder *builder, Step a, uint64_t divisor)
{
    if (builder->highest[a] < divisor)
        return cp_constant(builder, builder->index_bits, 0);
    unsigned shift = trailing_zeros(divisor);
    bool fits_unshifted = 2 * bit_width(builder->highest[a]) < builder->index_bits;
    if (!is_power_of_two(divisor) && fits_unshifted)
        return multiply_by_reciprocal(builder, a, divisor);
    a = cp_apply_constant(builder, CP_SHIFT_RIGHT, builder->index_bits, a, shift);
    return is_power_of_two(divisor) ? a : multiply_by_reciprocal(builder, a, divisor >> shift);
}

Step cp_remainder(Builder *builder, Step a, uint64_t divisor)
{
    unsigned bits = builder->index_bits;
    if (is_power_of_two(divisor))
        return cp_apply_constant(builder, CP_AND, bits, a, divisor - 1);
    Step quotient = cp_quotient(builder, a, divisor);
    Step whole = cp_apply_constant(builder, CP_MULTIPLY, bits, quotient, divisor);
    Step rest = cp_apply(builder, CP_SUBTRACT, bits, a, whole);
    cp_assume_below(builder, rest, divisor);
    return rest;
}

Step cp_sign_mask(Builder *builder, Step a)
{
    unsigned bits = builder->index_bits;
    return cp_apply_constant(builder, CP_SHIFT_RIGHT_SIGNED, bits, a, bits - 1);
}

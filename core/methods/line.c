/* Fitting a line exactly.
 *
 *   x = {0, 16, 34} and y = {7, 55, 109} give y = 3x + 7; y = {0, 8, 17} gives y = x >> 1.
 *
 * 1. Whole factors hold modulo 2^bits, so solve dy = factor * dx there. The dx with the fewest
 *    factors of two settles the most bits.
 * 2. Otherwise take the slope between the extremes as m / 2^s, for rising s. It fits if the
 *    remainders (y << s) - m * x lie less than 2^s apart.
 */
#include "core/methods/line.h"

#include "core/support/vector.h"

#include <math.h>

enum { MOST_SHIFT = 24, MOST_FACTORS = 512 };

/* Each round of Newton's iteration doubles the bits that are right. */
static uint64_t inverse_of_odd(uint64_t odd)
{
    uint64_t inverse = odd;
    while (inverse * odd != 1)
        inverse *= 2 - inverse * odd;
    return inverse;
}

static bool fit_whole(const Axis *x, const Axis *y, Line *line)
{
    size_t count = y->sequence->count, best = 0;
    unsigned bits = y->sequence->bits, zeros = bits;
    for (size_t i = 1; i < count && zeros > 0; i++) {
        unsigned here = trailing_zeros(axis_at(x, i) - axis_at(x, 0));
        best = here < zeros ? i : best;
        zeros = LESSER(zeros, here);
    }
    if (zeros >= LESSER(bits, 64))
        return false;
    uint64_t run = axis_at(x, best) - axis_at(x, 0), rise = axis_at(y, best) - axis_at(y, 0);
    uint64_t factor = sign_extend((rise >> zeros) * inverse_of_odd(run >> zeros), bits - zeros);
    *line = (Line){.factor = factor & low_mask(bits),
                   .bias = (axis_at(y, 0) - factor * axis_at(x, 0)) & low_mask(bits)};
    for (size_t i = 0; i < count; i++)
        if ((line_at(line, axis_at(x, i)) ^ axis_at(y, i)) & low_mask(bits))
            return false;
    return true;
}

/* The points with the least and the greatest x. */
typedef struct {
    int64_t x[2], y[2];
} Ends;

static bool is_small(uint64_t value)
{
    return magnitude(value) <= INT32_MAX;
}

/* Rules out most unrelated points within the first few. */
static bool is_monotonic(const Axis *x, const Axis *y)
{
    int direction = 0;
    for (size_t i = 1; i < y->sequence->count; i++) {
        int run = ORDER((int64_t)axis_at(x, i), (int64_t)axis_at(x, i - 1));
        int rise = ORDER((int64_t)axis_at(y, i), (int64_t)axis_at(y, i - 1));
        if (rise && (!run || run * rise == -direction))
            return false;
        direction = rise ? run * rise : direction;
    }
    return true;
}

/* False if some point is too large to work with. */
static bool find_ends(const Axis *x, const Axis *y, Ends *ends)
{
    *ends = (Ends){.x = {INT64_MAX, INT64_MIN}};
    for (size_t i = 0; i < y->sequence->count; i++) {
        if (!is_small(axis_at(x, i)) || !is_small(axis_at(y, i)))
            return false;
        int64_t at = (int64_t)axis_at(x, i);
        for (int end = 0; end < 2; end++) {
            if (end ? at > ends->x[1] : at < ends->x[0]) {
                ends->x[end] = at;
                ends->y[end] = (int64_t)axis_at(y, i);
            }
        }
    }
    return ends->x[0] < ends->x[1];
}

/* Rounding moves each point, and the ends too, by less than 1. */
static bool is_nearly_straight(const Axis *x, const Axis *y, const Ends *ends, double slope)
{
    for (size_t i = 0; i < y->sequence->count; i++) {
        double run = (double)((int64_t)axis_at(x, i) - ends->x[0]);
        if (fabs((double)((int64_t)axis_at(y, i) - ends->y[0]) - slope * run) > 1)
            return false;
    }
    return true;
}

static bool fit_fraction(const Axis *x, const Axis *y, const Ends *ends, int64_t factor,
                         unsigned shift, Line *line)
{
    int64_t scale = (int64_t)1 << shift, lowest = INT64_MAX, highest = INT64_MIN;
    int64_t bias = LESSER(0, LESSER(ends->y[0], ends->y[1]));
    if (factor == 0 || !is_small((uint64_t)factor) ||
        (GREATER(ends->y[0], ends->y[1]) - bias + 1) * scale > UINT32_MAX)
        return false;
    for (size_t i = 0; i < y->sequence->count; i++) {
        int64_t rest = ((int64_t)axis_at(y, i) - bias) * scale - factor * (int64_t)axis_at(x, i);
        lowest = LESSER(lowest, rest);
        highest = GREATER(highest, rest);
        if (highest - scale >= lowest)
            return false;
    }
    bool needs_rounding = highest > 0 || lowest + scale <= 0;
    *line = (Line){(uint64_t)factor, needs_rounding ? (uint64_t)highest : 0, (uint64_t)bias, shift};
    return true;
}

bool cp_fit_line(const Axis *x, const Axis *y, Line *line)
{
    if (fit_whole(x, y, line))
        return true;
    Ends ends;
    if (!is_monotonic(x, y) || !find_ends(x, y, &ends))
        return false;
    double run = (double)(ends.x[1] - ends.x[0]), rise = (double)(ends.y[1] - ends.y[0]);
    if (!is_nearly_straight(x, y, &ends, rise / run))
        return false;
    for (unsigned shift = 1; shift <= MOST_SHIFT; shift++) {
        /* The ends are rounded, so the true slope is within 1 / run of theirs. */
        double scale = ldexp(1, (int)shift);
        int64_t least = (int64_t)ceil((rise - 1) / run * scale);
        int64_t most = (int64_t)floor((rise + 1) / run * scale);
        if (most - least > MOST_FACTORS)
            break;
        for (int64_t factor = least; factor <= most; factor++)
            if ((factor % 2 || shift == 1) && fit_fraction(x, y, &ends, factor, shift, line))
                return true;
    }
    return false;
}

Step cp_follow_line(Builder *builder, const Line *line, unsigned bits, Step x, unsigned x_bits,
                    bool is_signed)
{
    if (line->shift == 0)
        return cp_scale(builder, bits, cp_extend(builder, bits, x, x_bits, is_signed), line->factor,
                        line->bias);
    x = cp_extend(builder, 32, x, x_bits, is_signed);
    Step sum = cp_scale(builder, 32, x, line->factor, line->rounding);
    Step whole = cp_apply_constant(builder, CP_SHIFT_RIGHT, 32, sum, line->shift);
    return cp_add_constant(builder, bits, whole, line->bias);
}

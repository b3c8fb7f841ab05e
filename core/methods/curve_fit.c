/* The fit is by least squares, in floating point. It only decides how small the rest is: that is
 * worked out from the rounded numbers, by the steps that a read takes. */
#include "core/methods/curve_fit.h"

#include "core/support/memory.h"

#include <assert.h>
#include <math.h>

typedef struct {
    const uint64_t *values;
    size_t count;
    unsigned bits;
    uint64_t low;
} Points;

typedef struct {
    double slope, bend;
} Parabola;

static Points block_at(const Sequence *sequence, const Range *range, size_t start, size_t block)
{
    return (Points){sequence->values + start, LESSER(block, sequence->count - start),
                    sequence->bits, range->low};
}

static int64_t height(const Points *points, size_t x)
{
    return (int64_t)((points->values[x] - points->low) & low_mask(points->bits));
}

/* The slope is that in the middle, where it does not depend on the bend. */
static Parabola fit_parabola(const Points *points)
{
    double count = (double)points->count, spread = (count * count - 1) / 12;
    double along = 0, across = 0;
    for (size_t x = 0; x < points->count; x++) {
        double off = (double)x - (count - 1) / 2,
               y = (double)(height(points, x) - height(points, 0));
        along += off * y;
        across += (off * off - spread) * y;
    }
    return (Parabola){count > 1 ? along / (count * spread) : 0,
                      count > 2 ? across * 15 / (count * spread * (count * count - 4)) : 0};
}

/* The bits before the point that such a number needs, with its sign. It may be negative. */
static int whole_bits(double most)
{
    int exponent = 0;
    frexp(most + 1e-9, &exponent);
    return exponent + 1;
}

unsigned cp_curve_value_bits(const Sequence *sequence, const Range *range)
{
    uint64_t low = sign_extend(range->low, sequence->bits);
    unsigned bits = bit_width(magnitude(low) | magnitude(low + range->span)) + 2;
    return LESSER(bits, sequence->bits);
}

static bool must_fit(const CurveShape *shape, size_t start)
{
    return start >= shape->first && start < shape->end &&
           !(shape->is_rough && shape->is_rough[start / shape->block]);
}

static Parabola largest_terms(const Sequence *sequence, const Range *range, const CurveShape *shape)
{
    Parabola most = {0, 0};
    for (size_t start = 0; start < sequence->count; start += shape->block) {
        Points points = block_at(sequence, range, start, shape->block);
        Parabola fit = must_fit(shape, start) ? fit_parabola(&points) : (Parabola){0, 0};
        double bend = shape->is_bent ? fabs(fit.bend) : 0;
        most = (Parabola){fmax(most.slope, fabs(fit.slope) + bend * (double)shape->block),
                          fmax(most.bend, bend)};
    }
    return most;
}

/* Shares the word so that rounding the slope and the bend do about equal harm. */
static bool share_word(const Sequence *sequence, const Range *range, CurveShape *shape)
{
    Parabola most = largest_terms(sequence, range, shape);
    int steps = (int)trailing_zeros(shape->block), finer = shape->is_bent ? steps - 1 : 0;
    int fraction = 32 - (int)cp_curve_value_bits(sequence, range);
    int room = shape->word_bits > 32 ? 32 : fraction;
    int slope_bits = GREATER(whole_bits(most.slope), 1);
    int bend_bits = shape->is_bent ? GREATER(whole_bits(most.bend) + finer, 1 - steps) : 0;
    int point = (room - slope_bits - bend_bits) / (1 + shape->is_bent);
    point = LESSER(point, LESSER(steps + 4, 32 - slope_bits - steps));
    slope_bits += point;
    bend_bits = shape->is_bent ? GREATER(bend_bits + point, 2) : 0;
    if (point < 0 || slope_bits + bend_bits > room)
        return false;
    /* What is left over lets the curves follow a steep end a little further. */
    int spare = shape->word_bits > 32 ? room - slope_bits - bend_bits : 0;
    shape->bend_bits = (unsigned)(bend_bits + (shape->is_bent ? spare / 2 : 0));
    shape->slope_bits = shape->word_bits > 32 ? 32 - shape->bend_bits : (unsigned)slope_bits;
    shape->slope_point = (unsigned)point;
    shape->bend_point = (unsigned)(point + finer);
    shape->level_point = (unsigned)(shape->word_bits > 32 ? LESSER(point, fraction) : fraction);
    return true;
}

static int64_t rounded(double number, unsigned point, unsigned bits)
{
    double most = ldexp(1, (int)bits - 1);
    return llround(fmin(fmax(ldexp(number, (int)point), -most), most - 1));
}

/* Moves the point as the steps do it: in 32 bits, with a sign. */
static int64_t rescaled(int64_t number, unsigned from, unsigned to)
{
    number = (int64_t)sign_extend((uint64_t)number << (GREATER(to, from) - from), 32);
    unsigned shift = GREATER(to, from) - to;
    return number < 0 ? ~(~number >> shift) : number >> shift;
}

static int64_t rise_at(const CurveShape *shape, int64_t slope, int64_t bend, size_t x)
{
    int64_t steepness = slope + rescaled(bend * (int64_t)x, shape->bend_point, shape->slope_point);
    return rescaled(steepness * (int64_t)x, shape->slope_point, shape->level_point);
}

/* Gives the block's word. Its level is the highest at which the curve passes above no value. */
static uint64_t fit_block(const Points *points, const CurveShape *shape, uint64_t *rest)
{
    Parabola fit = fit_parabola(points);
    int64_t bend = shape->is_bent ? rounded(fit.bend, shape->bend_point, shape->bend_bits) : 0;
    double turn = ldexp((double)bend, -(int)shape->bend_point) * (double)(points->count - 1);
    int64_t slope = rounded(fit.slope - turn, shape->slope_point, shape->slope_bits);
    uint64_t terms =
        ((uint64_t)slope << shape->bend_bits | ((uint64_t)bend & low_mask(shape->bend_bits))) &
        low_mask(shape->slope_bits + shape->bend_bits);

    int64_t above_low = INT64_MAX, unit = (int64_t)1 << shape->level_point;
    for (size_t x = 0; x < points->count; x++)
        above_low =
            LESSER(above_low, (height(points, x) + 1) * unit - 1 - rise_at(shape, slope, bend, x));
    uint64_t level = (uint64_t)above_low + sign_extend(points->low, points->bits) * (uint64_t)unit;
    if (shape->word_bits == 32)
        level -= (level - terms) & low_mask(shape->slope_bits + shape->bend_bits);
    level &= shape->is_rough ? UINT32_MAX - 1 : UINT32_MAX;

    for (size_t x = 0; x < points->count; x++) {
        int64_t curve =
            rescaled((int64_t)level + rise_at(shape, slope, bend, x), shape->level_point, 0);
        rest[x] = (points->values[x] - (uint64_t)curve) & low_mask(LESSER(points->bits, 32));
    }
    return shape->word_bits == 32 ? level : terms << 32 | level;
}

bool cp_fit_curve(const Sequence *sequence, const Range *range, unsigned most_bits,
                  CurveShape *shape, uint64_t *words, uint64_t *rest)
{
    assert(cp_curve_value_bits(sequence, range) <= 32 && is_power_of_two(shape->block));
    assert(!shape->is_rough || shape->word_bits == 64);
    if (!share_word(sequence, range, shape))
        return false;
    for (size_t start = 0; start < sequence->count; start += shape->block) {
        Points points = block_at(sequence, range, start, shape->block);
        words[start / shape->block] = fit_block(&points, shape, rest + start);
        for (size_t x = 0; x < points.count && must_fit(shape, start); x++)
            if (bit_width(rest[start + x]) > most_bits)
                return false;
    }
    return true;
}

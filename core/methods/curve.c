/* Curves: store a line or a parabola for each block, and how far each value lies above it.
 *
 *   {100, 150, 201, 250, 290, 330, 371, 410} is {100 + 50x, 290 + 40x} + {0, 0, 1, 0, 0, 0, 1, 0}
 *
 * This suits tables of a smooth function, where only the noise of rounding is left.
 *
 * 1. Pass over a sequence whose second differences are no smaller than its first.
 * 2. For lines and parabolas, in words of 32 and 64 bits, double the block while the rest stays
 *    narrow, and offer each.
 * 3. Such reads are long, the more so after a mirror. slow_curve.c may allow them
 *    more instructions.
 */
#include "core/methods/curve_fit.h"

#include "core/support/memory.h"

#include <stdlib.h>

enum { LEAST_COUNT = 32, FIRST_BLOCK = 8, LAST_BLOCK = 1024, SAMPLES = 32, LEAST_INSTRUCTIONS = 8 };
enum { STEEP_END_SHARE = 8, STEEP_END_FACTOR = 16 };

typedef struct {
    Encoding encoding;
    CurveShape shape;
} Curve;

static Step rescale(Builder *builder, Step number, unsigned from, unsigned to)
{
    return cp_apply_constant(builder, to > from ? CP_SHIFT_LEFT : CP_SHIFT_RIGHT_SIGNED, 32, number,
                             GREATER(to, from) - LESSER(to, from));
}

static Step signed_field(Builder *builder, Step word, unsigned first, unsigned bits)
{
    if (first + bits == 32)
        return rescale(builder, word, first, 0);
    return cp_extend(builder, 32, cp_apply_constant(builder, CP_SHIFT_RIGHT, 32, word, first), bits,
                     true);
}

Step cp_point_on_curve(Builder *builder, const CurveShape *shape, Step word, Step index)
{
    Step x = cp_remainder(builder, index, shape->block);
    Step terms =
        cp_apply_constant(builder, CP_SHIFT_RIGHT, shape->word_bits, word, shape->word_bits - 32);
    Step slope = signed_field(builder, terms, shape->bend_bits, shape->slope_bits);
    if (shape->is_bent) {
        Step turn = cp_apply(builder, CP_MULTIPLY, 32,
                             signed_field(builder, terms, 0, shape->bend_bits), x);
        slope = cp_apply(builder, CP_ADD, 32, slope,
                         rescale(builder, turn, shape->bend_point, shape->slope_point));
    }
    Step rise = rescale(builder, cp_apply(builder, CP_MULTIPLY, 32, slope, x), shape->slope_point,
                        shape->level_point);
    return rescale(builder, cp_apply(builder, CP_ADD, 32, word, rise), shape->level_point, 0);
}

static Step read_curve(Encoding *encoding, Builder *builder, Step index)
{
    const CurveShape *shape = &((Curve *)encoding)->shape;
    Step word = cp_read(encoding->parts[0], builder, cp_quotient(builder, index, shape->block));
    Step curve = cp_point_on_curve(builder, shape, word, index);
    Step value = cp_apply(builder, CP_ADD, 32, curve, cp_read(encoding->parts[1], builder, index));
    return cp_extend(builder, encoding->bits, value, 32, true);
}

static uint64_t rise_between(const Sequence *sequence, size_t from, size_t to)
{
    return sign_extend(sequence->values[to] - sequence->values[from], sequence->bits);
}

bool cp_is_smooth(const Search *search)
{
    const Sequence *sequence = &search->request.sequence;
    if (sequence->count < LEAST_COUNT || cp_curve_value_bits(sequence, &search->range) > 32)
        return false;
    /* Over several steps, so that rounding does not hide a gentle slope. */
    size_t reach = FIRST_BLOCK / 2, smooth = 0;
    for (size_t i = 0; i < SAMPLES; i++) {
        size_t at = i * (sequence->count - 1 - 2 * reach) / (SAMPLES - 1);
        uint64_t first = rise_between(sequence, at, at + reach);
        uint64_t second = rise_between(sequence, at + reach, at + 2 * reach);
        smooth += 2 * magnitude(second - first) < magnitude(first);
    }
    return smooth > SAMPLES / 2;
}

static bool has_steep_end(const Sequence *sequence, size_t last, size_t inner)
{
    size_t before = last ? last - 1 : 1;
    return magnitude(rise_between(sequence, before, last)) / STEEP_END_FACTOR >
           magnitude(rise_between(sequence, inner, inner + 1)) + 1;
}

/* Leaves out an end that is much steeper than the values a little further in. */
static CurveShape tame_stretch(const Sequence *sequence)
{
    size_t count = sequence->count, share = count / STEEP_END_SHARE;
    if (has_steep_end(sequence, count - 1, count - share))
        return (CurveShape){.end = count - share};
    return (CurveShape){.first = has_steep_end(sequence, 0, share) ? share : 0, .end = count};
}

/* The steps of a read, less those for the rest. */
static int own_instructions(const CurveShape *shape)
{
    return LEAST_INSTRUCTIONS + (shape->is_bent ? 4 : 0) + (shape->word_bits > 32 ? 2 : 0);
}

/* Takes over the words and the rest. */
static void offer_curve(Search *search, const CurveShape *shape, uint64_t *words, uint64_t *rest)
{
    const Request *whole = &search->request;
    size_t count = whole->sequence.count;
    Request request = cp_part_request(whole, words, divide_up(count, shape->block), STAGE_STORE, 0);
    request.sequence.bits = shape->word_bits;
    Encoding *curves = cp_stored_encoding(&request);
    curves->owned_values = words;
    Encoding *above = NULL;
    if (cp_measure(curves, &request)) {
        request = cp_part_request(whole, rest, count, STAGE_VALUES, own_instructions(shape));
        request.sequence.bits = LESSER(whole->sequence.bits, 32);
        cp_charge_part(&request, curves);
        above = cp_encode_owned(&request);
    } else {
        free(rest);
    }
    if (!above) {
        cp_release_encoding(curves);
        return;
    }
    Curve *curve = cp_new_encoding(sizeof *curve, whole, read_curve, CP_SPLIT);
    curve->shape = *shape;
    curve->encoding.methods |= CP_MAP;
    curve->encoding.parts[0] = curves;
    curve->encoding.parts[1] = above;
    cp_offer(search, &curve->encoding);
}

/* Larger blocks leave a wider rest, so this stops at the first whose rest alone is too large. */
static void try_blocks(Search *search, CurveShape shape)
{
    const Sequence *sequence = &search->request.sequence;
    for (shape.block = FIRST_BLOCK; shape.block <= LAST_BLOCK && shape.block < 2 * sequence->count;
         shape.block *= 2) {
        double affordable = search->request.limit * 8 / (double)sequence->count;
        unsigned most_bits = (unsigned)LESSER(affordable, bit_width(search->range.span) - 1.0);
        uint64_t *words = NEW(uint64_t, divide_up(sequence->count, shape.block));
        uint64_t *rest = NEW(uint64_t, sequence->count);
        if (!cp_fit_curve(sequence, &search->range, most_bits, &shape, words, rest)) {
            free(words);
            free(rest);
            return;
        }
        offer_curve(search, &shape, words, rest);
    }
}

void cp_try_curve(Search *search)
{
    const Request *request = &search->request;
    if (!allows(request, CP_MAP) || !allows(request, CP_NARROW) ||
        request->options->target.int_bits < 32 || !cp_is_smooth(search))
        return;
    CurveShape shape = tame_stretch(&request->sequence);
    for (unsigned word_bits = 32; word_bits <= 64; word_bits *= 2) {
        for (int is_bent = 0; is_bent < 2; is_bent++) {
            shape.word_bits = word_bits;
            shape.is_bent = is_bent;
            if (own_instructions(&shape) <= request->instructions)
                try_blocks(search, shape);
        }
    }
}

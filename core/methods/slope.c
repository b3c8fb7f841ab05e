/* Slopes: take a line through the indexes out of the values.
 *
 *   {10, 13, 16, 19}        is 3i + 10, and needs no storage
 *   {0, 1, 2, 35, 36, 5, 6} is i + {0, 0, 0, 32, 32, 0, 0}, which narrows and splits well
 *
 * 1. Look for a line that fits exactly.
 * 2. Otherwise try the usual step between neighbours, as in code pages and case maps.
 * 3. Try the line from end to end if that leaves fewer bits, as in a calibration curve.
 */
#include "core/methods/line.h"

#include "core/support/memory.h"

#include <math.h>

enum { SAMPLES = 64, FRACTION_BITS = 8 };

typedef struct {
    Encoding encoding;
    Line line;
} Slope;

static Step read_slope(Encoding *encoding, Builder *builder, Step index)
{
    Step value = cp_follow_line(builder, &((Slope *)encoding)->line, encoding->bits, index,
                                builder->index_bits, false);
    if (!encoding->parts[0])
        return value;
    return cp_apply(builder, CP_ADD, encoding->bits, cp_read(encoding->parts[0], builder, index),
                    value);
}

Encoding *cp_line_encoding(const Request *whole, const Line *line, Encoding *rest)
{
    Slope *slope = cp_new_encoding(sizeof *slope, whole, read_slope, CP_MAP);
    slope->line = *line;
    slope->encoding.parts[0] = rest;
    return &slope->encoding;
}

Request cp_request_without_line(const Request *whole, const Line *line)
{
    const Sequence *sequence = &whole->sequence;
    uint64_t *rest = NEW(uint64_t, sequence->count);
    for (size_t i = 0; i < sequence->count; i++)
        rest[i] = (sequence->values[i] - line_at(line, i)) & low_mask(sequence->bits);
    int instructions = 1 + (line->shift > 0) + 2 * !is_power_of_two(line->factor);
    Request request = cp_part_request(whole, rest, sequence->count, STAGE_BLOCKS, instructions);
    request.sequence.row_length = sequence->row_length;
    return request;
}

uint64_t cp_usual_step(const Sequence *sequence)
{
    uint64_t steps[SAMPLES], usual = 0;
    size_t count = LESSER(sequence->count - 1, (size_t)SAMPLES), most = count / 4;
    for (size_t i = 0; i < count; i++) {
        const uint64_t *at = &sequence->values[i * (sequence->count - 1) / count];
        steps[i] = (at[1] - at[0]) & low_mask(sequence->bits);
    }
    for (size_t i = 0; i < count; i++) {
        size_t equal = 0;
        for (size_t j = i; j < count; j++)
            equal += steps[j] == steps[i];
        usual = equal > most ? steps[i] : usual;
        most = GREATER(most, equal);
    }
    return usual;
}

static void offer_rest(Search *search, const Line *line)
{
    Request request = cp_request_without_line(&search->request, line);
    Encoding *rest = cp_encode_owned(&request);
    if (rest)
        cp_offer(search, cp_line_encoding(&search->request, line, rest));
}

/* The line from the first value to the last. A fraction is kept if the products allow it. */
static Line line_between_ends(const Axis *values)
{
    size_t last = GREATER(values->sequence->count - 1, 1);
    int64_t rise = (int64_t)(axis_at(values, last) - axis_at(values, 0));
    Line line = {.factor = (uint64_t)(rise / (int64_t)last)};
    if (rise > 0 && rise < INT32_MAX >> FRACTION_BITS && rise % (int64_t)last != 0) {
        line.shift = FRACTION_BITS;
        line.factor = (uint64_t)llround(ldexp((double)rise / (double)last, FRACTION_BITS));
    }
    return line;
}

static bool leaves_fewer_bits(const Search *search, const Line *line)
{
    const Sequence *sequence = &search->request.sequence;
    double whole = cp_narrowed_bytes(sequence->count, bit_width(search->range.span));
    int64_t low = 0, high = 0;
    for (size_t i = 0; i < sequence->count; i++) {
        int64_t rest = (int64_t)sign_extend(
            sequence->values[i] - sequence->values[0] - line_at(line, i), sequence->bits);
        if (rest >= low && rest <= high)
            continue;
        low = LESSER(low, rest);
        high = GREATER(high, rest);
        if (cp_narrowed_bytes(sequence->count, bit_width((uint64_t)high - (uint64_t)low)) >= whole)
            return false;
    }
    return true;
}

void cp_try_slope(Search *search)
{
    const Sequence *sequence = &search->request.sequence;
    Axis indexes = {0}, values = {sequence, cp_seems_signed(sequence, &search->range), 0, 1, 0};
    Line line;
    if (cp_fit_line(&indexes, &values, &line)) {
        cp_offer(search, cp_line_encoding(&search->request, &line, NULL));
        return;
    }
    Line usual = {.factor = cp_usual_step(sequence)};
    if (usual.factor)
        offer_rest(search, &usual);
    line = line_between_ends(&values);
    if (line.factor && (line.shift || line.factor != usual.factor) &&
        leaves_fewer_bits(search, &line))
        offer_rest(search, &line);
}

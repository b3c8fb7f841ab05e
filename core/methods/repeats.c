/* Tables that repeat themselves in step with the index, which needs no second load.
 *
 *   a period   {3, 1, 4, 3, 1, 4, 3} is {3, 1, 4}[i % 3]
 *   runs       {3, 3, 1, 1, 4, 4}    is {3, 1, 4}[i / 2]
 */
#include "core/methods/encoding.h"

#include "core/support/memory.h"

#include <string.h>

/* Periods that are neither a power of two, a row nor a divisor of the length are this short. */
enum { SHORT_PERIOD = 64, MOST_ATTEMPTS = 24 };

typedef struct {
    Encoding encoding;
    size_t length;
} Repeat;

static Step read_period(Encoding *encoding, Builder *builder, Step index)
{
    return cp_read(encoding->parts[0], builder,
                   cp_remainder(builder, index, ((Repeat *)encoding)->length));
}

static Step read_runs(Encoding *encoding, Builder *builder, Step index)
{
    return cp_read(encoding->parts[0], builder,
                   cp_quotient(builder, index, ((Repeat *)encoding)->length));
}

/* Keeps `count` values that lie `stride` apart. */
static void offer_repeat(Search *search, ReadFunction *read, size_t length, size_t count,
                         size_t stride)
{
    uint64_t *kept = NEW(uint64_t, count);
    for (size_t i = 0; i < count; i++)
        kept[i] = search->request.sequence.values[i * stride];
    /* A mask is so cheap that two more folds may follow, as for a sine with a cosine's tail. */
    bool is_free =
        read == read_period && is_power_of_two(length) && search->request.stage <= STAGE_FOLD;
    Request request = cp_part_request(&search->request, kept, count,
                                      is_free ? STAGE_FOLD : stage_after_fold(&search->request),
                                      is_power_of_two(length) ? 1 : 3);
    Encoding *part = cp_encode_owned(&request);
    if (!part)
        return;
    Repeat *repeat = cp_new_encoding(sizeof *repeat, &search->request, read, CP_MAP);
    repeat->length = length;
    repeat->encoding.parts[0] = part;
    cp_offer(search, &repeat->encoding);
}

/* The position of the first value that differs from the first. */
static size_t first_change(const Sequence *sequence)
{
    size_t position = 1;
    while (sequence->values[position] == sequence->values[0])
        position++;
    return position;
}

static size_t shortest_period(const Sequence *sequence)
{
    const uint64_t *values = sequence->values;
    size_t count = sequence->count, change = first_change(sequence), attempts = 0;
    for (size_t period = change + 1; period < count - count / 8 && attempts < MOST_ATTEMPTS;
         period++) {
        if (values[period] != values[0] ||
            (period + change < count && values[period + change] != values[change]))
            continue;
        bool is_likely = period <= SHORT_PERIOD || is_power_of_two(period) ||
                         period == sequence->row_length || count % period == 0;
        attempts += is_likely;
        if (is_likely && memcmp(values, values + period, (count - period) * sizeof *values) == 0)
            return period;
    }
    return 0;
}

/* The greatest common divisor of all positions at which the value changes. */
static size_t run_length(const Sequence *sequence)
{
    size_t length = first_change(sequence);
    for (size_t i = length + 1; i < sequence->count && length > 1; i++)
        if (sequence->values[i] != sequence->values[i - 1])
            length = common_divisor(length, i);
    return length;
}

void cp_try_repeats(Search *search)
{
    const Sequence *sequence = &search->request.sequence;
    size_t period = shortest_period(sequence), run = run_length(sequence);
    if (period)
        offer_repeat(search, read_period, period, period, 1);
    if (run > 1)
        offer_repeat(search, read_runs, run, divide_up(sequence->count, run), run);
}

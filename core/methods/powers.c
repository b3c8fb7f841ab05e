/* Tables of single bits and of masks, which are a shift by the index and need no storage.
 *
 *   {1, 2, 4, 8} is 1 << i, {0, 1, 3, 7} is (1 << i) - 1, and {128, 64, 32} is 128 >> i.
 */
#include "core/methods/encoding.h"

/* value = (seed SHIFT i) + bias */
typedef struct {
    Encoding encoding;
    CpOperation shift;
    uint64_t seed, bias;
} Powers;

static Step read_powers(Encoding *encoding, Builder *builder, Step index)
{
    const Powers *powers = (Powers *)encoding;
    Step seed = cp_constant(builder, encoding->bits, powers->seed);
    return cp_add_constant(builder, encoding->bits,
                           cp_apply(builder, powers->shift, encoding->bits, seed, index),
                           powers->bias);
}

static void offer_shift(Search *search, CpOperation shift, uint64_t seed)
{
    const Sequence *sequence = &search->request.sequence;
    uint64_t mask = low_mask(sequence->bits), bias = (sequence->values[0] - seed) & mask;
    seed &= mask;
    for (size_t i = 0; i < sequence->count; i++)
        if ((((shift == CP_SHIFT_LEFT ? seed << i : seed >> i) + bias) & mask) !=
            sequence->values[i])
            return;
    Powers *powers = cp_new_encoding(sizeof *powers, &search->request, read_powers, CP_MAP);
    *powers = (Powers){powers->encoding, shift, seed, bias};
    cp_offer(search, &powers->encoding);
}

void cp_try_powers(Search *search)
{
    const Request *request = &search->request;
    const uint64_t *values = request->sequence.values;
    /* A shift by the whole width of a step is undefined. */
    if (request->sequence.count > cp_step_bits(&request->options->target, request->sequence.bits))
        return;
    offer_shift(search, CP_SHIFT_LEFT, values[1] - values[0]);
    offer_shift(search, CP_SHIFT_RIGHT, values[0]);
}

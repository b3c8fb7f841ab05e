/* Rising values with a few large gaps, which anchors.c would have to make room for everywhere.
 *
 *   {900, 905, 2001, 2003, 2004} in blocks of four is {900, 2004} with {0, 5, -3, -1, 0}
 *
 * A negative distance counts back from the next block's anchor. So each block may hold one gap.
 */
#include "core/methods/encoding.h"

#include "core/support/memory.h"

#include <stdlib.h>

enum { FIRST_BLOCK = 4, GAP_INSTRUCTIONS = 5 };

typedef struct {
    Encoding encoding;
    size_t block;
    unsigned width; /* of a distance, with its sign */
} Gaps;

static Step read_across_gaps(Encoding *encoding, Builder *builder, Step index)
{
    const Gaps *gaps = (Gaps *)encoding;
    unsigned bits = builder->index_bits;
    Step stored = cp_read(encoding->parts[1], builder, index);
    Step distance = cp_extend(builder, GREATER(encoding->bits, bits), stored, gaps->width, true);
    Step block = cp_apply(builder, CP_SUBTRACT, bits, cp_quotient(builder, index, gaps->block),
                          cp_sign_mask(builder, distance));
    return cp_apply(builder, CP_ADD, encoding->bits, cp_read(encoding->parts[0], builder, block),
                    distance);
}

/* The last anchor lies just above the last value. */
static uint64_t anchor_at(const Sequence *sequence, size_t start)
{
    return start < sequence->count
               ? sequence->values[start]
               : (sequence->values[sequence->count - 1] + 1) & low_mask(sequence->bits);
}

/* `distances` is NULL to only ask whether all fit. */
static bool measure_distances(const Sequence *sequence, size_t block, unsigned width,
                              uint64_t *distances)
{
    uint64_t mask = low_mask(sequence->bits), reach = sign_bit(width);
    for (size_t i = 0; i < sequence->count; i++) {
        size_t start = i & ~(block - 1);
        uint64_t on = (sequence->values[i] - anchor_at(sequence, start)) & mask;
        uint64_t back = (anchor_at(sequence, start + block) - sequence->values[i]) & mask;
        if (on >= reach && (back == 0 || back > reach))
            return false;
        if (distances)
            distances[i] = (on < reach ? on : -back) & low_mask(width);
    }
    return true;
}

static void offer_gaps(Search *search, size_t block, unsigned width)
{
    const Request *whole = &search->request;
    size_t count = whole->sequence.count, anchor_count = divide_up(count, block) + 1;
    uint64_t *values = NEW(uint64_t, count);
    measure_distances(&whole->sequence, block, width, values);
    Request request = cp_part_request(whole, values, count, STAGE_STORE, GAP_INSTRUCTIONS);
    request.sequence.bits = width;
    Encoding *distances = cp_encode_owned(&request);
    if (!distances)
        return;
    values = NEW(uint64_t, anchor_count);
    for (size_t i = 0; i < anchor_count; i++)
        values[i] = anchor_at(&whole->sequence, i * block);
    request = cp_part_request(whole, values, anchor_count, STAGE_STORE, GAP_INSTRUCTIONS);
    cp_charge_part(&request, distances);
    Encoding *anchors = cp_encode_owned(&request);
    if (!anchors) {
        cp_release_encoding(distances);
        return;
    }
    Gaps *gaps = cp_new_encoding(sizeof *gaps, whole, read_across_gaps, CP_SPLIT);
    gaps->block = block;
    gaps->width = width;
    gaps->encoding.parts[0] = anchors;
    gaps->encoding.parts[1] = distances;
    cp_offer(search, &gaps->encoding);
}

void cp_try_gaps(Search *search)
{
    const Sequence *sequence = &search->request.sequence;
    unsigned most = LESSER(bit_width(search->range.span), search->request.options->target.int_bits);
    for (unsigned width = 4; width < most && allows(&search->request, CP_NARROW); width *= 2) {
        size_t best = 0;
        for (size_t block = FIRST_BLOCK;
             block < sequence->count && measure_distances(sequence, block, width, NULL); block *= 2)
            best = block;
        if (best && cp_narrowed_bytes(sequence->count, width) < search->request.limit)
            offer_gaps(search, best, width);
    }
}

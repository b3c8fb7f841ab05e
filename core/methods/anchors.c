/* Anchors: where neighbours are close, store each block's least value and small distances from it.
 *
 *   {900, 905, 2001, 2000} is {900, 2000}[i / 2] + {0, 5, 1, 0}[i]
 *
 * This suits sorted keys and smooth curves.
 *
 * 1. Find the least and greatest value of each block, doubling the blocks by merging neighbours.
 * 2. Offer the block size at which anchors and distances together are smallest.
 */
#include "core/methods/pair.h"

#include "core/support/memory.h"

#include <stdlib.h>

enum { FIRST_BLOCK = 4 };

typedef struct {
    uint64_t low, high;
} Bounds;

/* The values count from the bottom of their range, which puts signed ones in order. */
static Bounds bounds_of(const Search *search, size_t start, size_t block)
{
    const Sequence *sequence = &search->request.sequence;
    Bounds bounds = {UINT64_MAX, 0};
    for (size_t i = start; i < LESSER(start + block, sequence->count); i++) {
        uint64_t value = (sequence->values[i] - search->range.low) & low_mask(sequence->bits);
        bounds = (Bounds){LESSER(bounds.low, value), GREATER(bounds.high, value)};
    }
    return bounds;
}

static size_t merge_neighbours(Bounds *bounds, size_t count)
{
    for (size_t i = 0; i < count; i += 2) {
        Bounds left = bounds[i], right = bounds[LESSER(i + 1, count - 1)];
        bounds[i / 2] = (Bounds){LESSER(left.low, right.low), GREATER(left.high, right.high)};
    }
    return divide_up(count, 2);
}

/* 0 if no size promises to beat the limit. */
static size_t best_block(const Search *search)
{
    size_t total = search->request.sequence.count, count = divide_up(total, FIRST_BLOCK), best = 0;
    unsigned full_width = bit_width(search->range.span);
    Bounds *bounds = NEW(Bounds, count);
    for (size_t i = 0; i < count; i++)
        bounds[i] = bounds_of(search, i * FIRST_BLOCK, FIRST_BLOCK);
    double least = search->request.limit;
    for (size_t block = FIRST_BLOCK; count > 1; block *= 2) {
        uint64_t distances = 0;
        for (size_t i = 0; i < count; i++)
            distances |= bounds[i].high - bounds[i].low;
        if (bit_width(distances) == full_width)
            break;
        double bytes =
            cp_narrowed_bytes(count, full_width) + cp_narrowed_bytes(total, bit_width(distances));
        best = bytes < least ? block : best;
        least = LESSER(least, bytes);
        count = merge_neighbours(bounds, count);
    }
    free(bounds);
    return best;
}

void cp_try_anchors(Search *search)
{
    const Sequence *sequence = &search->request.sequence;
    size_t block = allows(&search->request, CP_NARROW) ? best_block(search) : 0;
    if (!block)
        return;
    uint64_t mask = low_mask(sequence->bits);
    Pair pair = {.method = CP_SPLIT,
                 .operation = CP_ADD,
                 .coarse = NEW(uint64_t, divide_up(sequence->count, block)),
                 .fine = NEW(uint64_t, sequence->count),
                 .block = block,
                 .period = sequence->count};
    for (size_t start = 0; start < sequence->count; start += block) {
        uint64_t anchor = (bounds_of(search, start, block).low + search->range.low) & mask;
        pair.coarse[start / block] = anchor;
        for (size_t i = start; i < LESSER(start + block, sequence->count); i++)
            pair.fine[i] = (sequence->values[i] - anchor) & mask;
    }
    cp_offer_pair(search, &pair);
}

/* A palette: each distinct value once, behind narrow numbers. It is a split into blocks of one.
 *
 *   {70000, 5, 5, 70000} is {70000, 5}[{0, 1, 1, 0}[i]]
 */
#include "core/methods/blocks.h"

#include "core/support/hash_map.h"

enum { LARGEST_PALETTE = 1 << 12 };

/* Whether there are few enough distinct values for their numbers to be narrower. */
static bool has_small_palette(const Search *search)
{
    const Sequence *sequence = &search->request.sequence;
    unsigned width = bit_width(search->range.span);
    size_t most = LESSER((size_t)LARGEST_PALETTE, (size_t)1 << LESSER(width - 1, 31));
    most = LESSER(most, sequence->count - sequence->count / 8);
    HashMap seen = {0};
    for (size_t i = 0; i < sequence->count && seen.count <= most; i++)
        if (i == 0 || sequence->values[i] != sequence->values[i - 1])
            cp_hash_map_at(&seen, hash_mix(0, sequence->values[i]));
    size_t distinct = seen.count;
    cp_hash_map_free(&seen);
    double least_bytes = (double)sequence->count * bit_width(distinct - 1) / 8;
    return distinct <= most && (search->request.loads > 1 || least_bytes < search->request.limit);
}

void cp_try_palette(Search *search)
{
    if (has_small_palette(search))
        cp_offer_block_size(search, 1);
}

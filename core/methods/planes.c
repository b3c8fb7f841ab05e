/* Planes: values a little too wide for a unit keep their high bits in a table of their own.
 *
 *   {0x123, 0x045} is ({1, 0}[i] << 8) + {0x23, 0x45}[i], so 9 bits each instead of 16.
 *
 * The same goes for 12 bits (8 and 4), 24 (16 and 8) and 48 (32 and 16).
 */
#include "core/methods/pair.h"

#include "core/support/memory.h"

void cp_try_planes(Search *search)
{
    const Sequence *sequence = &search->request.sequence;
    unsigned width = bit_width(search->range.span);
    unsigned low_bits = width > 4 ? 1U << (bit_width(width - 1) - 1) : 0;
    double bytes = cp_narrowed_bytes(sequence->count, low_bits) +
                   cp_narrowed_bytes(sequence->count, width - low_bits);
    if (!low_bits ||
        bytes >= LESSER(search->request.limit, cp_narrowed_bytes(sequence->count, width)))
        return;
    Pair pair = {.method = CP_NARROW,
                 .operation = CP_ADD,
                 .coarse = NEW(uint64_t, sequence->count),
                 .fine = NEW(uint64_t, sequence->count),
                 .block = 1,
                 .period = sequence->count,
                 .shift = low_bits,
                 .bias = bit_width(search->range.highest) > width ? search->range.low : 0};
    for (size_t i = 0; i < sequence->count; i++) {
        uint64_t value = (sequence->values[i] - pair.bias) & low_mask(sequence->bits);
        pair.coarse[i] = value >> low_bits;
        pair.fine[i] = value & low_mask(low_bits);
    }
    cp_offer_pair(search, &pair);
}

/* Distances from the index to some other position, as in a table of case offsets.
 *
 * Between 16-bit positions they take 17 bits, but the sum with the index takes only 16. So the low
 * 16 bits are stored, and the value is ((stored + i) & 0xffff) - i. The same holds for 8 bits.
 */
#include "core/methods/encoding.h"

#include "core/support/memory.h"

enum { OFFSET_INSTRUCTIONS = 3 };

static Step read_offset(Encoding *encoding, Builder *builder, Step index)
{
    Encoding *part = encoding->parts[0];
    Step sum = cp_apply(builder, CP_ADD, part->bits, cp_read(part, builder, index), index);
    Step position = cp_extend(builder, encoding->bits, sum, part->bits, false);
    return cp_apply(builder, CP_SUBTRACT, encoding->bits, position, index);
}

void cp_try_offsets(Search *search)
{
    const Sequence *sequence = &search->request.sequence;
    unsigned bits = bit_width(search->range.span) - 1;
    if ((bits != 8 && bits != 16) || !allows(&search->request, CP_NARROW))
        return;
    for (size_t i = 0; i < sequence->count; i++)
        if (((sequence->values[i] + i) & low_mask(sequence->bits)) > low_mask(bits))
            return;
    uint64_t *low = NEW(uint64_t, sequence->count);
    for (size_t i = 0; i < sequence->count; i++)
        low[i] = sequence->values[i] & low_mask(bits);
    Request request =
        cp_part_request(&search->request, low, sequence->count, STAGE_BLOCKS, OFFSET_INSTRUCTIONS);
    request.sequence.bits = bits;
    Encoding *part = cp_encode_owned(&request);
    if (!part)
        return;
    Encoding *offsets =
        cp_new_encoding(sizeof *offsets, &search->request, read_offset, CP_MAP | CP_NARROW);
    offsets->parts[0] = part;
    cp_offer(search, offsets);
}

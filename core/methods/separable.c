/* Tables in which every block is the first one, shifted by a constant of its own.
 *
 *   {0, 1, 1, 2, 1, 2, 2, 3}, the bits set in i, is {0, 1}[i / 4] + {0, 1, 1, 2}[i % 4]
 *
 * With exclusive or in place of addition this holds for anything linear in the bits of its index:
 * a CRC table of 256 entries becomes two of 16, and so does a table that reverses bits.
 */
#include "core/methods/pair.h"

#include "core/support/memory.h"

/* What `operation` must apply to `from` to give `value`. */
static uint64_t difference(CpOperation operation, unsigned bits, uint64_t value, uint64_t from)
{
    return operation == CP_XOR ? value ^ from : (value - from) & low_mask(bits);
}

static bool separates(const Sequence *sequence, CpOperation operation, size_t block)
{
    const uint64_t *values = sequence->values;
    for (size_t start = block; start < sequence->count; start += block) {
        uint64_t change = difference(operation, sequence->bits, values[start], values[0]);
        for (size_t i = 1; i < LESSER(block, sequence->count - start); i++)
            if (difference(operation, sequence->bits, values[start + i], values[i]) != change)
                return false;
    }
    return true;
}

static bool offer_block(Search *search, CpOperation operation, size_t block)
{
    const Sequence *sequence = &search->request.sequence;
    if (block < 2 || block * 2 > sequence->count || !separates(sequence, operation, block))
        return false;
    size_t block_count = divide_up(sequence->count, block);
    Pair pair = {.method = CP_SPLIT,
                 .operation = operation,
                 .coarse = NEW(uint64_t, block_count),
                 .fine = NEW(uint64_t, block),
                 .block = block,
                 .period = block};
    for (size_t i = 0; i < block_count; i++)
        pair.coarse[i] =
            difference(operation, sequence->bits, sequence->values[i * block], sequence->values[0]);
    for (size_t i = 0; i < block; i++)
        pair.fine[i] = sequence->values[i];
    cp_offer_pair(search, &pair);
    return true;
}

void cp_try_separable(Search *search)
{
    const Sequence *sequence = &search->request.sequence;
    for (size_t block = 2; block < sequence->count; block *= 2)
        if (!offer_block(search, CP_XOR, block))
            offer_block(search, CP_ADD, block);
    if (!is_power_of_two(sequence->row_length) &&
        !offer_block(search, CP_XOR, sequence->row_length))
        offer_block(search, CP_ADD, sequence->row_length);
}

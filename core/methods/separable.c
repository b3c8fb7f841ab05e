/* Tables in which every block is the first one, shifted by a constant of its own.
 *
 *   {0, 1, 1, 2, 1, 2, 2, 3}, the bits set in i, is {0, 1}[i / 4] + {0, 1, 1, 2}[i % 4]
 *
 * With exclusive or in place of addition this holds for anything linear in the bits of its index:
 * a CRC table of 256 entries becomes two of 16, and so does a table that reverses bits. In
 * a sliced CRC or a permutation of bits it holds row by row, and each row keeps its own first
 * block.
 */
#include "core/methods/pair.h"

#include "core/support/memory.h"

enum { SHORTEST_ROW = 16 };

/* What `operation` must apply to `from` to give `value`. */
static uint64_t difference(CpOperation operation, unsigned bits, uint64_t value, uint64_t from)
{
    return operation == CP_XOR ? value ^ from : (value - from) & low_mask(bits);
}

static bool separates(const Sequence *sequence, CpOperation operation, size_t block, size_t row)
{
    const uint64_t *values = sequence->values;
    for (size_t start = block; start < sequence->count; start += block) {
        const uint64_t *first = values + start / row * row;
        uint64_t change = difference(operation, sequence->bits, values[start], *first);
        for (size_t i = 1; i < LESSER(block, sequence->count - start); i++)
            if (difference(operation, sequence->bits, values[start + i], first[i]) != change)
                return false;
    }
    return true;
}

static void offer_separated(Search *search, CpOperation operation, size_t block, size_t row)
{
    const Sequence *sequence = &search->request.sequence;
    size_t block_count = divide_up(sequence->count, block), rows = sequence->count / row;
    Pair pair = {.method = CP_SPLIT,
                 .operation = operation,
                 .coarse = NEW(uint64_t, block_count),
                 .fine = NEW(uint64_t, rows *block),
                 .block = block,
                 .period = block,
                 .row = rows > 1 ? row : 0};
    for (size_t i = 0; i < block_count; i++)
        pair.coarse[i] = difference(operation, sequence->bits, sequence->values[i * block],
                                    sequence->values[i * block / row * row]);
    for (size_t i = 0; i < rows * block; i++)
        pair.fine[i] = sequence->values[i / block * row + i % block];
    cp_offer_pair(search, &pair);
}

static bool try_block(Search *search, size_t block, size_t row)
{
    const Sequence *sequence = &search->request.sequence;
    if (block < 2 || block * 2 > row || sequence->count % row)
        return false;
    bool by_xor = separates(sequence, CP_XOR, block, row);
    if (!by_xor && !separates(sequence, CP_ADD, block, row))
        return false;
    offer_separated(search, by_xor ? CP_XOR : CP_ADD, block, row);
    return true;
}

/* The two tables of a row are smallest together if a block is about the root of its length. */
static bool try_rows(Search *search, size_t row)
{
    size_t block = (size_t)1 << bit_width(row) / 2;
    return row >= SHORTEST_ROW && row < search->request.sequence.count && row % block == 0 &&
           try_block(search, block, row);
}

void cp_try_separable(Search *search)
{
    const Sequence *sequence = &search->request.sequence;
    for (size_t block = 2; block < sequence->count; block *= 2)
        try_block(search, block, sequence->count);
    if (!is_power_of_two(sequence->row_length)) {
        try_block(search, sequence->row_length, sequence->count);
        try_rows(search, sequence->row_length);
    }
    for (size_t row = (size_t)1 << trailing_zeros(sequence->count); row && !try_rows(search, row);)
        row /= 2;
}

#include "core/methods/blocks.h"

#include "core/support/hash_map.h"

#include <string.h>

static uint32_t number_of(Blocks *blocks, HashMap *seen, Block block)
{
    uint32_t *known = cp_hash_map_at(seen, hash_values(block.length, block.values, block.length));
    Block *same = *known ? &blocks->distinct.items[*known - 1] : NULL;
    if (same && same->length == block.length &&
        memcmp(same->values, block.values, block.length * sizeof *block.values) == 0) {
        same->member = same->member == block.member ? block.member : SIZE_MAX;
    } else {
        PUSH(blocks->distinct, block);
        *known = (uint32_t)blocks->distinct.count;
    }
    return *known - 1;
}

Blocks cp_cut_blocks(const Member *members, size_t count, size_t size)
{
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += divide_up(members[i].request.sequence.count, size);
    Blocks blocks = {
        .size = size, .bits = members->request.sequence.bits, .numbers = NEW(uint32_t, total)};
    HashMap seen = {0};
    uint32_t *number = blocks.numbers;
    for (size_t i = 0; i < count; i++) {
        const Sequence *sequence = &members[i].request.sequence;
        for (size_t start = 0; start < sequence->count; start += size)
            *number++ = number_of(&blocks, &seen,
                                  (Block){.values = sequence->values + start,
                                          .length = LESSER(size, sequence->count - start),
                                          .member = i});
    }
    cp_hash_map_free(&seen);
    return blocks;
}

void cp_free_blocks(Blocks *blocks)
{
    RELEASE(blocks->distinct);
    free(blocks->numbers);
}

/* Gaps take a value that occurs anyway, so that they do not widen the range. */
static uint64_t *fill_data(const Blocks *blocks, size_t *length)
{
    *length = 0;
    EACH(block, blocks->distinct)
        *length = GREATER(*length, block->offset + block->length);
    uint64_t *data = NEW(uint64_t, *length);
    for (size_t i = 0; i < *length; i++)
        data[i] = blocks->distinct.items->values[0];
    EACH(block, blocks->distinct)
        for (size_t i = 0; i < block->length; i++)
            data[block->offset + (block->is_reversed ? block->length - 1 - i : i)] =
                block->values[i];
    return data;
}

static void lay_end_to_end(Blocks *blocks, size_t align)
{
    size_t offset = 0;
    EACH(block, blocks->distinct) {
        block->offset = offset;
        block->is_reversed = false;
        offset += divide_up(blocks->size, align) * align;
    }
}

/* The fewest bytes that tell the values apart. */
static unsigned bytes_for_each(const Blocks *blocks)
{
    size_t length = 0;
    uint64_t *values = fill_data(blocks, &length);
    Range range = cp_range_of(&(Sequence){.values = values, .count = length, .bits = blocks->bits});
    free(values);
    return whole_unit_bits(bit_width(range.span)) / 8;
}

static bool overlap(Blocks *blocks, const Arrangement *arrangement, const CpSearch *search)
{
    size_t count = blocks->distinct.count, size = 0;
    unsigned unit = bytes_for_each(blocks);
    uint8_t *bytes = NEW(uint8_t, count * blocks->size * unit), *end = bytes, *string = NULL;
    CpPiece *pieces = NEW(CpPiece, count);
    CpPlace *places = NEW(CpPlace, count);
    for (size_t i = 0; i < count; i++) {
        const Block *block = &blocks->distinct.items[i];
        /* A reversed block is found by its end, which must be aligned too. */
        bool may_reverse = arrangement->may_reverse && block->length % arrangement->align == 0;
        pieces[i] = (CpPiece){end, block->length * unit, (uint32_t)arrangement->align * unit,
                              may_reverse ? unit : 0};
        end = cp_spell_units(block->values, block->length, unit, end);
    }
    CpSearch own_search = *search;
    own_search.effort = arrangement->effort;
    bool is_done = cp_superstring(pieces, count, &own_search, places, &string, &size) == CP_OK;
    for (size_t i = 0; i < count; i++) {
        blocks->distinct.items[i].offset = places[i].offset / unit;
        blocks->distinct.items[i].is_reversed = places[i].reversed;
    }
    free(string);
    free(places);
    free(pieces);
    free(bytes);
    return is_done;
}

uint64_t *cp_arrange_blocks(Blocks *blocks, const Arrangement *arrangement, const CpSearch *search,
                            size_t *length)
{
    lay_end_to_end(blocks, arrangement->align < blocks->size ? 1 : arrangement->align);
    if (arrangement->align < blocks->size && !overlap(blocks, arrangement, search))
        return NULL;
    return fill_data(blocks, length);
}

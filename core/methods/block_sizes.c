/* Which block sizes are worth a real try. Overlapping blocks is slow, and counting them is not.
 *
 * 1. Hash every prefix of the values, so that any block's hash takes one multiplication.
 * 2. For each likely size, count the distinct blocks, by the bits that their hashes set in a map.
 * 3. Estimate data plus index. Blocks overlap the more, the fewer distinct halves they have.
 */
#include "core/methods/blocks.h"

#include "core/support/hash_map.h"

#include <math.h>
#include <string.h>

enum {
    LARGEST_BLOCK = 4096,
    LARGEST_ODD_BLOCK = 96,
    BITS_FOR_EACH_BLOCK = 8,
    HASH_BASE = 0x2f0b4c47
};

typedef struct {
    size_t size;
    double blocks, distinct;
    double bytes, least_bytes; /* as expected, and if overlap goes very well */
} Size;

typedef struct {
    const Member *members;
    size_t count, total, longest;
    unsigned width;
    uint64_t *prefixes; /* of all members, end to end */
    uint64_t *map;
    VECTOR(Size) sizes;
} Census;

static uint64_t power_of_base(size_t exponent)
{
    uint64_t power = 1;
    for (uint64_t square = HASH_BASE; exponent; exponent /= 2, square *= square)
        power *= exponent % 2 ? square : 1;
    return power;
}

static void hash_prefixes(Census *census)
{
    uint64_t *prefix = census->prefixes = NEW(uint64_t, census->total + 1);
    for (size_t i = 0; i < census->count; i++) {
        const Sequence *sequence = &census->members[i].request.sequence;
        for (size_t j = 0; j < sequence->count; j++, prefix++)
            prefix[1] = prefix[0] * HASH_BASE + hash_mix(0, sequence->values[j]);
        census->width = GREATER(census->width, bit_width(cp_range_of(sequence).span));
    }
}

static size_t map_words(size_t blocks)
{
    return (size_t)1 << bit_width(blocks * BITS_FOR_EACH_BLOCK / 64);
}

static Size count_blocks(const Census *census, size_t size)
{
    size_t words = map_words(census->total / size + census->count), blocks = 0, set = 0;
    memset(census->map, 0, words * sizeof *census->map);
    uint64_t power = power_of_base(size);
    const uint64_t *prefix = census->prefixes;
    size_t ragged = 0;
    for (size_t i = 0; i < census->count; i++) {
        size_t count = census->members[i].request.sequence.count;
        for (size_t end = size; end <= count; end += size, blocks++) {
            uint64_t hash = hash_mix(0, prefix[end] - prefix[end - size] * power) >> 16;
            uint64_t *word = &census->map[hash / 64 & (words - 1)], bit = (uint64_t)1 << hash % 64;
            set += !(*word & bit);
            *word |= bit;
        }
        ragged += count % size;
        prefix += count;
    }
    /* Corrects for the hashes that fell on one bit. */
    double bits = (double)words * 64, distinct = -bits * log1p(-(double)set / bits);
    return (Size){.size = size,
                  .blocks = (double)blocks + (ragged > 0),
                  .distinct = LESSER(distinct, (double)blocks) + (double)ragged / (double)size};
}

static const Size *find_size(const Census *census, size_t size)
{
    for (size_t i = 0; i < census->sizes.count; i++)
        if (census->sizes.items[i].size == size)
            return &census->sizes.items[i];
    return NULL;
}

static void add_size(Census *census, size_t size)
{
    if (size > 0 && size < census->longest && !find_size(census, size))
        PUSH(census->sizes, count_blocks(census, size));
}

static void add_likely_sizes(Census *census)
{
    const Sequence *sequence = &census->members->request.sequence;
    for (size_t size = 1; size <= LARGEST_BLOCK; size *= 2)
        add_size(census, size);
    for (size_t parts = 1; parts <= 4; parts++)
        if (sequence->row_length % parts == 0)
            add_size(census, sequence->row_length / parts);
    /* A flat table may have rows that it does not declare. */
    for (size_t size = 3; size <= LARGEST_ODD_BLOCK; size++)
        if (sequence->count % size == 0 && sequence->row_length % size == 0)
            add_size(census, size);
}

/* The values left in the distinct blocks of `size`, or of the next size down that was counted. */
static double distinct_values(const Census *census, size_t size)
{
    const Size *known = find_size(census, size);
    if (!known)
        known = find_size(census, size > 1 ? (size_t)1 << (bit_width(size) - 1) : 1);
    return known ? known->distinct * (double)known->size : (double)census->total;
}

static double index_bytes(const Size *size)
{
    /* Block numbers may be narrower than offsets, but give up the overlap. */
    return size->blocks * (size->distinct <= 16 ? 0.5 : size->distinct <= 256 ? 1 : 2);
}

/* An index that is split again has the distinct blocks of some larger size. */
static double packed_index_bytes(const Census *census, const Size *size)
{
    double least = index_bytes(size), each = least / size->blocks;
    for (size_t i = 0; i < census->sizes.count; i++) {
        const Size *larger = &census->sizes.items[i];
        size_t ratio = larger->size / size->size;
        if (ratio > 1 && larger->size % size->size == 0)
            least =
                LESSER(least, 0.8 * larger->distinct * (double)ratio * each + index_bytes(larger));
    }
    return least;
}

static void estimate(const Census *census, Size *size)
{
    double whole = distinct_values(census, size->size);
    double halves = LESSER(whole, distinct_values(census, size->size / 2));
    double quarters = LESSER(halves, distinct_values(census, size->size / 4));
    double each = cp_narrowed_bytes(1, census->width), index = index_bytes(size);
    if (census->members->request.loads > 1) {
        double palette = cp_narrowed_bytes(1, bit_width((uint64_t)distinct_values(census, 1)));
        double packed = packed_index_bytes(census, size);
        bool prefers_palette = whole * palette + index < whole * each + packed;
        each = prefers_palette ? palette : each;
        index = prefers_palette ? index : packed;
    }
    size->bytes = (2 * whole + halves) / 3 * each + index;
    size->least_bytes = (halves + quarters) / 2 * each + index;
}

static int by_estimate(const void *left, const void *right)
{
    const Size *a = left, *b = right;
    return a->bytes != b->bytes ? ORDER(a->bytes, b->bytes) : ORDER(a->size, b->size);
}

/* Whether the methods allow the size, and the estimate gives it a chance. */
static bool is_promising(const Census *census, const Size *size, double limit)
{
    enum { LARGE_TABLE = 1 << 17 };
    const Request *request = &census->members->request;
    bool is_row = size->size == request->sequence.row_length;
    return size->size > 1 && allows(request, is_row ? CP_ROWS | CP_SPLIT : CP_SPLIT) &&
           (census->total > LARGE_TABLE ? size->bytes : size->least_bytes) < limit;
}

size_t cp_suggest_block_sizes(const Member *members, size_t count, double limit, size_t *sizes,
                              size_t most)
{
    Census census = {.members = members, .count = count};
    for (size_t i = 0; i < count; i++) {
        census.total += members[i].request.sequence.count;
        census.longest = GREATER(census.longest, members[i].request.sequence.count);
    }
    hash_prefixes(&census);
    census.map = NEW(uint64_t, map_words(census.total + count));
    add_likely_sizes(&census);
    EACH(size, census.sizes)
        estimate(&census, size);
    SORT(census.sizes, by_estimate);

    size_t found = 0;
    EACH(size, census.sizes)
        if (found < most && is_promising(&census, size, limit))
            sizes[found++] = size->size;
    RELEASE(census.sizes);
    free(census.map);
    free(census.prefixes);
    return found;
}

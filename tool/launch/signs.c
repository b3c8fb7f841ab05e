/* Most files of a build have nothing to pack, and must not pay for parsing. The object knows no
 * types, so this asks only whether the bytes show any of the regularities that the methods use:
 *
 *   repeats     stretches that occur twice, either way round    subarray, overlap, split, reverse
 *   skew        some byte values far more common than others    narrow, fields
 *   a pattern   close or alike neighbours; rotated rows     narrow, split, map
 *   relatives   two tables, one of which may follow the other   map
 *
 * A lone S-box or compressed image shows none, and prose is passed over. Doubt counts in favour: a
 * wrong yes costs time, but a wrong no costs flash. A new method may need a new sign here.
 */
#include "tool/launch/signs.h"

#include "core/support/bits.h"
#include "core/support/hash.h"

#include <ctype.h>

enum {
    LEAST_LONE_BYTES = 64, /* parsing a file costs too much for less */
    WINDOW = 8,
    SMOOTHNESS_SAMPLE = 4096,
    SHORTEST_ROW = 16,
    MOST_ROTATED_ROWS = 8,
    /* Two random bytes are equal once in 256 times; in a 12-byte struct with one constant byte,
     * once in 97. */
    SKEWED_ODDS = 110,
    CHANCE_REPEAT_ODDS = 2048,   /* in random data, about one byte in 4096 seems repeated */
    MAX_EXAMINED_BYTES = 1 << 22 /* the search for repeats takes 16 to 32 times as much */
};

static uint64_t scramble(uint8_t byte)
{
    return mix_bits(hash_mix(0, byte));
}

typedef struct {
    uint64_t *keys; /* open addressing; 0 is a free slot */
    size_t mask;
} WindowSet;

static bool was_seen(WindowSet *set, uint64_t key)
{
    key |= 1;
    size_t slot = (key >> 32) & set->mask;
    while (set->keys[slot] && set->keys[slot] != key)
        slot = (slot + 1) & set->mask;
    bool seen = set->keys[slot] == key;
    set->keys[slot] = key;
    return seen;
}

/* A window's key is a sum over its bytes, so it is the same when elements lie in reverse.
 * That it equals the key just before says only that one byte came back. */
static size_t repeated_bytes(const DataSymbol *table, WindowSet *seen)
{
    size_t repeated = 0, counted_up_to = 0;
    uint64_t key = 0;
    for (size_t end = 1; end <= table->size; end++) {
        uint64_t previous = key;
        key += scramble(table->bytes[end - 1]);
        if (end > WINDOW)
            key -= scramble(table->bytes[end - 1 - WINDOW]);
        if (end >= WINDOW && key != previous && was_seen(seen, key)) {
            repeated += LESSER(end - counted_up_to, (size_t)WINDOW);
            counted_up_to = end;
        }
    }
    return repeated;
}

static size_t count_repeats(const DataSymbols *tables)
{
    size_t total = 0, slots = 16, repeated = 0;
    for (size_t i = 0; i < tables->count; i++)
        total += tables->items[i].size;
    while (slots < 2 * total)
        slots *= 2;
    WindowSet seen = {NEW(uint64_t, slots), slots - 1};
    for (size_t i = 0; i < tables->count; i++)
        if (!tables->items[i].is_candidate)
            repeated_bytes(&tables->items[i], &seen);
    for (size_t i = 0; i < tables->count; i++)
        if (tables->items[i].is_candidate)
            repeated += repeated_bytes(&tables->items[i], &seen);
    free(seen.keys);
    return repeated;
}

typedef struct {
    bool is_skewed, is_prose;
} Spread;

static Spread spread_of(const DataSymbol *table)
{
    size_t counts[256] = {0}, equal_pairs = 0, distinct = 0, printable = 0;
    for (size_t i = 0; i < table->size; i++) {
        uint8_t byte = table->bytes[i];
        distinct += !counts[byte];
        equal_pairs += counts[byte]++;
        printable += isprint(byte) || isspace(byte);
    }
    size_t pairs = table->size * (table->size - 1) / 2;
    return (Spread){.is_skewed = equal_pairs * SKEWED_ODDS > pairs,
                    .is_prose = distinct > 16 && printable + 1 == table->size &&
                                !table->bytes[table->size - 1]};
}

/* A table, taken as integers of one size. */
typedef struct {
    const uint8_t *bytes;
    size_t count, width;
    uint64_t mask;
    bool is_big_endian;
} Integers;

static uint64_t element(const Integers *integers, size_t index)
{
    return read_unit(integers->bytes + index * integers->width, (unsigned)integers->width,
                     integers->is_big_endian);
}

/* `sign` is the top bit to take the elements as signed, else 0. */
static bool has_common_step(const Integers *integers, uint64_t sign)
{
    uint64_t step = 0;
    for (size_t i = 1; i < integers->count && step != 1; i++) {
        uint64_t a = element(integers, i - 1) ^ sign, b = element(integers, i) ^ sign;
        step = common_divisor(step, GREATER(a, b) - LESSER(a, b));
    }
    return step != 1;
}

/* Whether the first pairs differ alike, by subtraction as in a line or by exclusive or as in a CRC.
 * Later rows may each have a difference of their own. */
static bool has_like_pairs(const Integers *integers)
{
    uint64_t first = element(integers, 0), second = element(integers, 1);
    bool rise_alike = true, flip_alike = true;
    for (size_t i = 2; i + 1 < LESSER(integers->count, (size_t)SHORTEST_ROW); i += 2) {
        uint64_t a = element(integers, i), b = element(integers, i + 1);
        rise_alike &= ((b - a - (second - first)) & integers->mask) == 0;
        flip_alike &= (a ^ b) == (first ^ second);
    }
    return rise_alike || flip_alike;
}

/* Rotating a value keeps the number of its bits that are set. */
static bool has_rotated_rows(const Integers *integers)
{
    for (size_t rows = 2; rows <= MOST_ROTATED_ROWS; rows++) {
        size_t row = integers->count / rows, alike = 0;
        while (alike < row && __builtin_popcountll(element(integers, alike)) ==
                                  __builtin_popcountll(element(integers, row + alike)))
            alike++;
        if (alike == row && row >= WINDOW)
            return true;
    }
    return false;
}

/* In random data, one neighbour in eight is this close. */
static bool is_smooth(const Integers *integers)
{
    uint64_t reach = integers->mask / 16;
    size_t close = 0, count = LESSER(integers->count, (size_t)SMOOTHNESS_SAMPLE);
    for (size_t i = 1; i < count; i++) {
        uint64_t rise = element(integers, i) - element(integers, i - 1);
        close += ((rise + reach) & integers->mask) <= 2 * reach;
    }
    return close > count / 2;
}

static bool shrinks_alone(const DataSymbol *table, bool is_big_endian)
{
    for (size_t width = 1; width <= sizeof(uint64_t) && table->size % width == 0; width *= 2) {
        uint64_t mask = low_mask(8 * width), sign = sign_bit(8 * width);
        Integers integers = {table->bytes, table->size / width, width, mask, is_big_endian};
        if (integers.count >= WINDOW &&
            (has_like_pairs(&integers) || is_smooth(&integers) || has_rotated_rows(&integers) ||
             has_common_step(&integers, 0) || has_common_step(&integers, sign)))
            return true;
    }
    return spread_of(table).is_skewed;
}

/* An optimistic count of the bytes that packing could free, repeats apart. */
static size_t count_regular_bytes(const DataSymbols *tables, bool is_big_endian)
{
    size_t regular = 0, irregular = 0, largest = 0;
    bool has_other_source = false;
    for (size_t i = 0; i < tables->count; i++) {
        const DataSymbol *table = &tables->items[i];
        if (table->size < WORTHWHILE_BYTES || (!table->in_ram && spread_of(table).is_prose))
            continue;
        if (!table->is_candidate) {
            has_other_source = true;
        } else if (table->in_ram || shrinks_alone(table, is_big_endian)) {
            regular += table->size;
        } else {
            irregular += table->size;
            largest = GREATER(largest, table->size);
        }
    }
    return regular + irregular - (has_other_source ? 0 : largest);
}

Prospect judge_signs(const DataSymbols *tables, bool is_big_endian)
{
    size_t candidate_bytes = 0, all_bytes = 0;
    for (size_t i = 0; i < tables->count; i++) {
        candidate_bytes += tables->items[i].is_candidate ? tables->items[i].size : 0;
        all_bytes += tables->items[i].size;
    }
    if (candidate_bytes < LEAST_LONE_BYTES)
        return PROSPECT_NONE;
    if (all_bytes > MAX_EXAMINED_BYTES || count_regular_bytes(tables, is_big_endian) ||
        count_repeats(tables) >= WORTHWHILE_BYTES + candidate_bytes / CHANCE_REPEAT_ODDS)
        return PROSPECT_GOOD;
    return PROSPECT_NOISE;
}

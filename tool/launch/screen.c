/* Most files of a build have nothing to pack, and must not pay for parsing. The object knows no
 * types, so this asks only whether the bytes show any of the regularities that the methods use:
 *
 *   repeats    stretches that occur twice, either way round     subarray, overlap, split, reverse
 *   skew       some byte values far more common than others     narrow, fields
 *   lattice    integers with a common step                      narrow, map
 *   relatives  two tables, of which one may follow from the other   map
 *
 * A lone CRC table shows none, and neither does prose. Doubt counts in favour: a wrong yes costs
 * time, but a wrong no costs flash.
 */
#include "tool/launch/screen.h"

#include <ctype.h>

enum {
    WORTHWHILE_BYTES = 32,
    WINDOW = 8,
    /* Two random bytes are equal once in 256 times; in a 12-byte struct with one constant byte,
     * once in 97. */
    SKEWED_ODDS = 110,
    CHANCE_REPEAT_ODDS = 2048,   /* in random data, about one byte in 4096 seems repeated */
    MAX_EXAMINED_BYTES = 1 << 22 /* the search for repeats takes 16 to 32 times as much */
};

typedef struct {
    const uint8_t *bytes;
    size_t size;
    bool is_candidate; /* else it stays, but a candidate may be found within it */
    bool in_ram;
} Table;

typedef VECTOR(Table) Tables;

static bool is_compilers_own(const Symbol *symbol)
{
    return starts_with(symbol->name, "CSWTCH.") || starts_with(symbol->name, "__func__.") ||
           starts_with(symbol->name, "__FUNCTION__.") ||
           starts_with(symbol->name, "__PRETTY_FUNCTION__.") || starts_with(symbol->name, ".L");
}

static bool is_ordinary(const Section *section)
{
    static const char *const prefixes[] = {".rodata", ".data", ".progmem", ".srodata", ".sdata"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (starts_with(section->name, prefixes[i]))
            return section_flash(section) != 0;
    return false;
}

static void find_tables(const Object *object, bool counts_exported, Tables *tables)
{
    for (size_t i = 0; i < object->symbols.count; i++) {
        const Symbol *symbol = &object->symbols.items[i];
        const Section *section = &object->sections.items[symbol->section];
        if (!symbol->is_data || !symbol->section || symbol->is_weak || symbol->size < WINDOW ||
            !is_ordinary(section) || is_compilers_own(symbol) ||
            symbol_holds_addresses(object, symbol) || (symbol->is_global && section->is_writable))
            continue;
        PUSH(*tables, (Table){section->bytes + symbol->offset, symbol->size,
                              !symbol->is_global || counts_exported, section->is_writable});
    }
}

static uint64_t scramble(uint8_t byte)
{
    uint64_t mixed = (byte + 1U) * UINT64_C(0x9e3779b97f4a7c15);
    return (mixed ^ mixed >> 29) * UINT64_C(0xbf58476d1ce4e5b9);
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
static size_t repeated_bytes(const Table *table, WindowSet *seen)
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

static size_t count_repeats(const Tables *tables)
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

static Spread spread_of(const Table *table)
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

static uint64_t element(const Table *table, size_t index, size_t width, bool is_big_endian)
{
    uint64_t value = 0;
    for (size_t i = 0; i < width; i++)
        value = value << 8 | table->bytes[index * width + (is_big_endian ? i : width - 1 - i)];
    return value;
}

static uint64_t common_divisor(uint64_t a, uint64_t b)
{
    return b ? common_divisor(b, a % b) : a;
}

/* Whether neighbours differ by one amount throughout, or by multiples of one. */
static bool is_lattice(const Table *table, size_t width, bool is_big_endian)
{
    uint64_t mask = UINT64_MAX >> (64 - 8 * width), sign = mask - (mask >> 1);
    uint64_t unsigned_step = 0, signed_step = 0, first_rise = 0;
    bool is_straight = true;
    for (size_t i = 1; i < table->size / width; i++) {
        uint64_t a = element(table, i - 1, width, is_big_endian);
        uint64_t b = element(table, i, width, is_big_endian);
        first_rise = i == 1 ? (b - a) & mask : first_rise;
        is_straight &= ((b - a) & mask) == first_rise;
        unsigned_step = common_divisor(unsigned_step, GREATER(a, b) - LESSER(a, b));
        a ^= sign, b ^= sign;
        signed_step = common_divisor(signed_step, GREATER(a, b) - LESSER(a, b));
        if (!is_straight && unsigned_step == 1 && signed_step == 1)
            return false;
    }
    return true;
}

static bool shrinks_alone(const Table *table, bool is_big_endian)
{
    for (size_t width = 1; width <= sizeof(uint64_t); width *= 2)
        if (table->size % width == 0 && table->size / width >= WINDOW &&
            is_lattice(table, width, is_big_endian))
            return true;
    return spread_of(table).is_skewed;
}

/* An optimistic count of the bytes that packing could free, repeats apart. */
static size_t count_regular_bytes(const Tables *tables, bool is_big_endian)
{
    size_t regular = 0, irregular = 0, largest = 0;
    bool has_other_source = false;
    for (size_t i = 0; i < tables->count; i++) {
        const Table *table = &tables->items[i];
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

static Prospect judge(const Tables *tables, bool is_big_endian)
{
    size_t candidate_bytes = 0, all_bytes = 0;
    for (size_t i = 0; i < tables->count; i++) {
        candidate_bytes += tables->items[i].is_candidate ? tables->items[i].size : 0;
        all_bytes += tables->items[i].size;
    }
    if (candidate_bytes < WORTHWHILE_BYTES)
        return PROSPECT_NONE;
    if (all_bytes > MAX_EXAMINED_BYTES || count_regular_bytes(tables, is_big_endian) ||
        count_repeats(tables) >= WORTHWHILE_BYTES + candidate_bytes / CHANCE_REPEAT_ODDS)
        return PROSPECT_GOOD;
    return PROSPECT_NOISE;
}

Prospect screen_object(const Object *object, bool counts_exported)
{
    Tables tables = {0};
    find_tables(object, counts_exported, &tables);
    Prospect prospect = judge(&tables, object->is_big_endian);
    RELEASE(tables);
    return prospect;
}

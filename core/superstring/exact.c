/* The shortest tour of a few roots, by dynamic programming over subsets (Held and Karp).
 *
 *   "cabab", "baba", "ababc":  greedy takes the overlap "abab" and needs 10 bytes,
 *                              but the order as given needs 8
 *
 *   1. A choice is a piece, a direction, and a remainder of its offset by the largest alignment.
 *   2. Find the least distance between the starts of every two choices.
 *   3. For each subset of the pieces and each last choice, find the earliest start of that choice.
 *   4. Walk back from the earliest end.
 */
#include "core/superstring/exact.h"

enum { MAX_EXACT_STOPS = 20, MAX_REMAINDERS = 64 };
#define UNREACHED (UINT32_MAX / 2)

typedef struct {
    uint32_t strand, remainder;
    size_t piece_bit;
} Choice;

typedef struct {
    VECTOR(Choice) choices;
    uint32_t *distances; /* a row for each right choice */
    uint32_t *earliest;  /* a row for each subset */
} SubsetCosts;

uint64_t cp_exact_work(const StrandSet *set, size_t count)
{
    const uint64_t remainders = set->max_align / set->step;
    if (count > MAX_EXACT_STOPS || remainders > MAX_REMAINDERS)
        return UINT64_MAX;
    const uint64_t choices = count * set->sides * remainders;
    return (choices * choices << count) / 2;
}

static void list_choices(SubsetCosts *table, const StrandSet *set, const Tour *tour)
{
    for (size_t piece = 0; piece < tour->count; piece++) {
        for (uint32_t side = 0; side < set->sides; side++) {
            const uint32_t strand = tour->stops[piece].strand ^ side;
            const Alignment alignment = set->strands.items[strand].alignment;
            for (uint32_t remainder = alignment.phase;
                 is_possible(alignment) && remainder < set->max_align;
                 remainder += alignment.modulus)
                PUSH(table->choices, (Choice){strand, remainder, (size_t)1 << piece});
        }
    }
}

static uint32_t least_distance(const Overlaps *index, Choice left, Choice right)
{
    const uint32_t size = index->set->strands.items[left.strand].size;
    const Alignment needed = {index->set->max_align, right.remainder - left.remainder};
    EACH(overlap, overlaps_of(index, left.strand))
        if (leads_to(index, overlap, right.strand) &&
            !padding_before(needed, size - overlap->length))
            return size - overlap->length;
    return size + padding_before(needed, size);
}

/* The earliest start of choice `right` after the pieces of `subset`. */
static uint32_t earliest_after(const SubsetCosts *table, size_t subset, size_t right)
{
    const size_t count = table->choices.count;
    const uint32_t *starts = table->earliest + subset * count;
    const uint32_t *distances = table->distances + right * count;
    uint32_t earliest = subset ? UNREACHED : table->choices.items[right].remainder;
    for (size_t left = 0; left < count; left++)
        earliest = LESSER(earliest, starts[left] + distances[left]);
    return earliest;
}

static void fill_table(SubsetCosts *table, const Overlaps *index, size_t subsets)
{
    const size_t count = table->choices.count;
    const Choice *choices = table->choices.items;
    table->distances = NEW(uint32_t, count *count);
    for (size_t right = 0; right < count; right++)
        for (size_t left = 0; left < count; left++)
            table->distances[right * count + left] =
                least_distance(index, choices[left], choices[right]);
    table->earliest = NEW(uint32_t, subsets *count);
    for (size_t subset = 0; subset < subsets; subset++)
        for (size_t last = 0; last < count; last++)
            table->earliest[subset * count + last] =
                subset & choices[last].piece_bit
                    ? earliest_after(table, subset ^ choices[last].piece_bit, last)
                    : UNREACHED;
}

/* The choice of `subset` that is earliest when each is followed by its entry of `added`. */
static size_t best_last(const SubsetCosts *table, size_t subset, const uint32_t *added)
{
    const uint32_t *starts = table->earliest + subset * table->choices.count;
    size_t best = 0;
    for (size_t last = 1; last < table->choices.count; last++)
        if (starts[last] + added[last] < starts[best] + added[best])
            best = last;
    return best;
}

void cp_exact_tour(const Overlaps *index, Tour *tour)
{
    SubsetCosts table = {0};
    RESERVE(table.choices, tour->count);
    list_choices(&table, index->set, tour);
    size_t subset = ((size_t)1 << tour->count) - 1;
    fill_table(&table, index, subset + 1);

    const size_t count = table.choices.count;
    uint32_t *sizes = NEW(uint32_t, count);
    for (size_t i = 0; i < count; i++)
        sizes[i] = index->set->strands.items[table.choices.items[i].strand].size;
    const uint32_t *added = sizes;
    for (size_t stop = tour->count; stop; stop--) {
        const size_t last = best_last(&table, subset, added);
        const uint32_t offset = table.earliest[subset * count + last];
        tour->stops[stop - 1] = (Stop){table.choices.items[last].strand, offset};
        if (stop == tour->count)
            tour->size = offset + sizes[last];
        subset ^= table.choices.items[last].piece_bit;
        added = table.distances + last * count;
    }
    free(sizes);
    free(table.earliest);
    free(table.distances);
    RELEASE(table.choices);
}

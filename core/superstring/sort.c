/* A radix sort from the highest byte in which keys differ, with insertion sort for short runs.
 * Strands are sorted seven bytes at a time, so that the sort rarely has to fetch their bytes. */
#include "core/superstring/sort.h"

enum { SHORT_RUN = 32, DIGITS = 256, KEY_BYTES = 7 };

typedef struct {
    size_t first, count;
    uint32_t depth; /* the strands agree in this many bytes */
} SortedRun;

static void insertion_sort(Keyed *items, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        Keyed item = items[i];
        size_t at = i;
        for (; at && items[at - 1].key > item.key; at--)
            items[at] = items[at - 1];
        items[at] = item;
    }
}

/* Each level of recursion uses up one byte of the key. */
static void radix_sort(Keyed *items, size_t count, Keyed *spare)
{
    if (count <= SHORT_RUN) {
        insertion_sort(items, count);
        return;
    }
    uint64_t differences = 0;
    for (size_t i = 1; i < count; i++)
        differences |= items[i].key ^ items[0].key;
    if (!differences)
        return;
    const int shift = GREATER(56 - __builtin_clzll(differences), 0);
    uint32_t ends[DIGITS + 1] = {0};
    for (size_t i = 0; i < count; i++)
        ends[(items[i].key >> shift) % DIGITS + 1]++;
    for (size_t digit = 1; digit < DIGITS; digit++)
        ends[digit] += ends[digit - 1];
    for (size_t i = 0; i < count; i++)
        spare[ends[(items[i].key >> shift) % DIGITS]++] = items[i];
    memcpy(items, spare, count * sizeof *items);
    for (size_t digit = 0, first = 0; digit < DIGITS; first = ends[digit++])
        if (ends[digit] - first > 1)
            radix_sort(items + first, ends[digit] - first, spare);
}

void cp_sort_keyed(Keyed *items, size_t count)
{
    Keyed *spare = cp_reallocate(NULL, count, sizeof *spare);
    radix_sort(items, count, spare);
    free(spare);
}

/* The next bytes, then how many of them there are. */
static uint64_t key_at(const Strand *strand, uint32_t depth)
{
    const uint32_t length = LESSER(strand->size - depth, (uint32_t)KEY_BYTES);
    uint64_t key = length;
    for (uint32_t i = 0; i < length; i++)
        key |= (uint64_t)strand->bytes[depth + i] << 8 * (KEY_BYTES - i);
    return key;
}

void cp_sort_by_bytes(const StrandSet *set, StrandList *list)
{
    Keyed *items = cp_reallocate(NULL, 2 * list->count, sizeof *items);
    for (size_t i = 0; i < list->count; i++)
        items[i].value = list->items[i];
    VECTOR(SortedRun) runs = {0};
    PUSH(runs, (SortedRun){0, list->count, 0});
    while (runs.count) {
        const SortedRun run = runs.items[--runs.count];
        const size_t end = run.first + run.count;
        for (size_t i = run.first; i < end; i++)
            items[i].key = key_at(&set->strands.items[items[i].value], run.depth);
        radix_sort(items + run.first, run.count, items + list->count);
        for (size_t first = run.first, next = first; first < end; first = next) {
            while (next < end && items[next].key == items[first].key)
                next++;
            if (next - first > 1 && items[first].key % DIGITS == KEY_BYTES)
                PUSH(runs, (SortedRun){first, next - first, run.depth + KEY_BYTES});
        }
    }
    for (size_t i = 0; i < list->count; i++)
        list->items[i] = items[i].value;
    RELEASE(runs);
    free(items);
}

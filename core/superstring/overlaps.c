/* All pairs of roots may overlap, yet the index is linear: in dictionary order, the roots that
 * start with a given suffix are neighbours, so a range describes them.
 *
 *   roots "aab", "abc", "abd", "bca":  "aab" has (2, "abc".."abd") and (1, "bca")
 *
 * The join gives the first root of each range, and bisection the last.
 */
#include "core/superstring/overlaps.h"

#include "core/superstring/join.h"
#include "core/superstring/sort.h"

/* Checking an overlap takes time in its length, so a strand of a large input keeps only its
 * longest ones. Small inputs keep all. */
enum { MIN_KEPT = 64, KEPT_TIMES_BYTES = 1 << 24 };

typedef struct {
    uint32_t left;
    Overlap overlap;
} Found;

typedef struct {
    Overlaps index;
    VECTOR(Found) found;
    uint8_t *closed;
    size_t max_kept;
} OverlapFinder;

static bool starts_with_end(const Overlaps *index, size_t rank, uint32_t left, uint32_t length)
{
    const Strand *strands = index->set->strands.items;
    return rank < index->sorted.count && strands[index->sorted.items[rank]].size > length &&
           ends_in_start_of(&strands[left], &strands[index->sorted.items[rank]], length);
}

static void note_range(void *context, uint32_t left, uint32_t right, uint32_t length)
{
    OverlapFinder *builder = context;
    Overlaps *index = &builder->index;
    Overlap overlap = {length, index->ranks[right], 0};
    uint32_t stride = 1;
    for (; starts_with_end(index, (size_t)overlap.first + overlap.count + stride - 1, left, length);
         stride *= 2)
        overlap.count += stride;
    for (stride /= 2; stride; stride /= 2)
        if (starts_with_end(index, (size_t)overlap.first + overlap.count + stride - 1, left,
                            length))
            overlap.count += stride;
    if (overlap.count)
        PUSH(builder->found, (Found){left, overlap});
    index->starts[left] += overlap.count != 0;
    if (index->starts[left] == builder->max_kept)
        builder->closed[left] = 1 << TAIL;
}

Overlaps cp_overlaps_build(const StrandSet *set, const StrandList *roots)
{
    const size_t count = set->strands.count;
    OverlapFinder builder = {
        {set, .ranks = NEW(uint32_t, count), .starts = NEW(uint32_t, count + 1)},
        .closed = NEW(uint8_t, count)};
    Overlaps *index = &builder.index;
    size_t bytes = 1;
    for (size_t i = 0; i < roots->count; i++) {
        PUSH(index->sorted, roots->items[i]);
        bytes += set->strands.items[roots->items[i]].size;
    }
    cp_sort_by_bytes(set, &index->sorted);
    for (uint32_t rank = 0; rank < index->sorted.count; rank++)
        index->ranks[index->sorted.items[rank]] = rank;
    builder.max_kept = MIN_KEPT + KEPT_TIMES_BYTES / bytes;
    cp_join(set, &index->sorted, &(JoinClient){&builder, builder.closed, note_range, 1, NULL});

    for (size_t strand = 0; strand < count; strand++)
        index->starts[strand + 1] += index->starts[strand];
    index->items = NEW(Overlap, builder.found.count);
    while (builder.found.count) {
        const Found *found = &builder.found.items[--builder.found.count];
        index->items[--index->starts[found->left]] = found->overlap;
    }
    RELEASE(builder.found);
    free(builder.closed);
    return *index;
}

void cp_overlaps_free(Overlaps *index)
{
    RELEASE(index->sorted);
    free(index->ranks);
    free(index->starts);
    free(index->items);
}

/* Lays stops from `first` on for as long as they overlap, and returns the stop after those. */
static size_t lay_chain(const Overlaps *index, Tour *tour, size_t first)
{
    const Strand *strands = index->set->strands.items;
    Stop *stops = tour->stops;
    Alignment last = strands[stops[first].strand].alignment; /* of the latest strand's start */
    size_t end = first + 1;
    stops[first].offset = 0;
    for (; end < tour->count; end++) {
        const Stop left = stops[end - 1];
        const uint32_t overlap = aligned_overlap(index, left.strand, last, stops[end].strand);
        if (!overlap)
            break;
        const uint32_t distance = strands[left.strand].size - overlap;
        stops[end].offset = left.offset + distance;
        last = alignment_with(strands[stops[end].strand].alignment, last, 0U - distance);
    }
    const uint32_t start = tour->size + padding_before(last, tour->size + stops[end - 1].offset);
    for (size_t i = first; i < end; i++)
        stops[i].offset += start;
    tour->size = stops[end - 1].offset + strands[stops[end - 1].strand].size;
    return end;
}

void cp_lay_tour(const Overlaps *index, Tour *tour)
{
    tour->size = 0;
    for (size_t first = 0; first < tour->count;)
        first = lay_chain(index, tour, first);
}

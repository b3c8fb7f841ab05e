/* An index of the overlaps between roots, for the searches that go beyond greedy. */
#ifndef CONSTPACK_CORE_SUPERSTRING_OVERLAPS_H
#define CONSTPACK_CORE_SUPERSTRING_OVERLAPS_H

#include "core/superstring/strands.h"

/* A strand's last `length` bytes start sorted.items[first .. first + count). */
typedef struct {
    uint32_t length, first, count;
} Overlap;

typedef struct {
    const StrandSet *set;
    StrandList sorted; /* the roots in dictionary order */
    uint32_t *ranks;   /* by strand: its place in that order */
    uint32_t *starts;  /* by strand: its first overlap; they end where the next strand's start */
    Overlap *items;    /* each strand's, from the longest down */
} Overlaps;

typedef struct {
    const Overlap *items;
    uint32_t count;
} OverlapList;

static inline OverlapList overlaps_of(const Overlaps *index, uint32_t strand)
{
    const uint32_t *start = &index->starts[strand];
    return (OverlapList){index->items + start[0], start[1] - start[0]};
}

static inline bool leads_to(const Overlaps *index, const Overlap *overlap, uint32_t right)
{
    return index->ranks[right] - overlap->first < overlap->count;
}

/* The longest overlap that is possible when `left` starts with `alignment`; 0 if there is none. */
static inline uint32_t aligned_overlap(const Overlaps *index, uint32_t left, Alignment alignment,
                                       uint32_t right)
{
    const Strand *strands = index->set->strands.items;
    EACH(overlap, overlaps_of(index, left))
        if (leads_to(index, overlap, right) &&
            is_possible(alignment_with(alignment, strands[right].alignment,
                                       strands[left].size - overlap->length)))
            return overlap->length;
    return 0;
}

Overlaps cp_overlaps_build(const StrandSet *set, const StrandList *roots);
void cp_overlaps_free(Overlaps *index);

/* Sets the offsets and the size for the tour's order, taking the longest overlap each time. */
void cp_lay_tour(const Overlaps *index, Tour *tour);

#endif

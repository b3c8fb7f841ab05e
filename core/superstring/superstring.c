/* Lays pieces into one short string. The shortest is NP-hard to find.
 *
 *   {0, 16, 32}, {16}, {32, 7}  ->  {0, 16, 32, 7}, with the pieces at 0, 1 and 2
 *
 *   1. Merge equal pieces, and give reversible ones a mirror (strands.c).
 *   2. Put strands inside longer ones (contain.c).
 *   3. Merge the rest greedily, by their overlaps (greedy.c).
 *   4. Given effort, look for a better order (improve.c).
 *   5. Write the string, and follow each piece to its place.
 */
#include "core/superstring/contain.h"
#include "core/superstring/greedy.h"
#include "core/superstring/improve.h"
#include "core/support/bits.h"
#include "core/support/hash.h"

/* Offsets, and the trie's nodes for both directions, are counted in 32 bits. */
#define MAX_TOTAL_BYTES (((size_t)1 << 31) - 1024)

static bool is_valid(const CpPiece *piece)
{
    return (piece->bytes || !piece->size) && is_power_of_two(piece->align) &&
           (piece->reverse_unit <= 1 || piece->size % piece->reverse_unit == 0);
}

static CpStatus check_input(const CpPiece *pieces, size_t count, const CpSearch *search)
{
    if ((unsigned)search->tie > CP_TIE_RANDOM)
        return CP_INVALID;
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        if (!is_valid(&pieces[i]))
            return CP_INVALID;
        if (pieces[i].size > MAX_TOTAL_BYTES)
            return CP_TOO_LARGE;
        total += pieces[i].size + pieces[i].align - 1;
        if (total > MAX_TOTAL_BYTES)
            return CP_TOO_LARGE;
    }
    return CP_OK;
}

/* The roots in the order in which they win ties. A piece's own direction precedes its mirror. */
static StrandList ranked_roots(const StrandSet *set, const CpSearch *search)
{
    const uint32_t count = (uint32_t)(set->strands.count / set->sides);
    uint32_t *order = NEW(uint32_t, count);
    uint64_t state = search->seed;
    for (uint32_t i = 0; i < count; i++) {
        const uint64_t at = search->tie == CP_TIE_RANDOM ? random_below(&state, i + 1) : i;
        order[i] = order[at];
        order[at] = search->tie == CP_TIE_LAST ? count - 1 - i : i;
    }
    StrandList roots = {0};
    RESERVE(roots, set->strands.count);
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t strand = order[i] * set->sides; strand < (order[i] + 1) * set->sides;
             strand++)
            if (is_possible(set->strands.items[strand].alignment))
                PUSH(roots, strand);
    free(order);
    return roots;
}

static uint8_t *write_string(const StrandSet *set, const Tour *tour)
{
    uint8_t *bytes = NEW(uint8_t, tour->size);
    for (const Stop *stop = tour->stops; stop < tour->stops + tour->count; stop++) {
        const Strand *strand = &set->strands.items[stop->strand];
        memcpy(bytes + stop->offset, strand->bytes, strand->size);
    }
    return bytes;
}

/* Where each strand lies, plus one; 0 for the direction that was not taken. Free the result. */
static uint32_t *locate_strands(const StrandSet *set, const Enclosure *enclosures, const Tour *tour)
{
    uint32_t *starts = NEW(uint32_t, set->strands.count);
    for (size_t i = 0; i < tour->count; i++)
        starts[tour->stops[i].strand] = tour->stops[i].offset + 1;
    for (size_t i = 0; enclosures && i < set->strands.count; i++)
        if (enclosures[i].host != NO_STRAND && starts[enclosures[i].host])
            starts[i] = starts[enclosures[i].host] + enclosures[i].offset;
    return starts;
}

static CpPlace final_place(const uint32_t *starts, CpPlace in_strand)
{
    if (in_strand.offset == NO_STRAND)
        return (CpPlace){0, false};
    const bool turned = !starts[in_strand.offset];
    return (CpPlace){starts[in_strand.offset ^ turned] - 1, in_strand.reversed != turned};
}

CpStatus cp_superstring(const CpPiece *pieces, size_t count, const CpSearch *search,
                        CpPlace *places, uint8_t **bytes, size_t *size)
{
    const CpStatus status = check_input(pieces, count, search);
    if (status != CP_OK)
        return status;
    StrandSet set = cp_strands_collect(pieces, count, search->methods, places);
    Enclosure *enclosures = search->methods & CP_SUBARRAY ? cp_find_enclosures(&set) : NULL;
    StrandList roots = ranked_roots(&set, search);
    Tour tour = cp_greedy_tour(&set, &roots, search->methods & CP_OVERLAP);
    if (search->methods & CP_OVERLAP)
        cp_improve_tour(&set, &roots, search, &tour);

    *bytes = write_string(&set, &tour);
    *size = tour.size;
    uint32_t *starts = locate_strands(&set, enclosures, &tour);
    for (size_t i = 0; i < count; i++)
        places[i] = final_place(starts, places[i]);
    free(starts);
    free(tour.stops);
    free(enclosures);
    RELEASE(roots);
    cp_strands_free(&set);
    return CP_OK;
}

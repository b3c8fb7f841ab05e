/* Improves on the greedy tour, with work that is counted in steps, so that results never depend on
 * the machine.
 *
 *   "ab", "bc", "xy", "yz"  ->  the groups {"ab", "bc"} and {"xy", "yz"}
 *
 *   1. Divide the roots into groups with no overlap between them. Where alignments differ, padding
 *      ties all roots together, so there is one group.
 *   2. Solve a group exactly (exact.c) if the work allows it, and else search locally (patch.c).
 */
#include "core/superstring/improve.h"

#include "core/superstring/exact.h"
#include "core/superstring/patch.h"
#include "core/superstring/sort.h"

/* Steps for each point of effort. */
enum {
    EXACT_WORK = 20000,
    SMALL_GROUP_WORK = 100,
    PATCH_WORK_PER_STOP = 20,
    MAX_PATCH_WORK = 200000
};

typedef struct {
    uint64_t small_group_work; /* any number of such groups are solved exactly */
    uint64_t exact_work_left;  /* for the larger ones */
    uint64_t work_per_stop;    /* of a local search */
    uint64_t seed;
    Seat *seats;
} Effort;

static uint32_t leader_of(uint32_t *leaders, uint32_t piece)
{
    while (leaders[piece] != piece)
        piece = leaders[piece] = leaders[leaders[piece]];
    return piece;
}

static void unite(const Overlaps *index, uint32_t *leaders, uint32_t a, uint32_t b)
{
    const uint32_t sides = index->set->sides;
    const uint32_t leader = leader_of(leaders, a / sides);
    leaders[leader_of(leaders, b / sides)] = leader;
}

/* A union-find forest over the pieces. Free it. */
static uint32_t *find_groups(const Overlaps *index)
{
    const StrandSet *set = index->set;
    const uint32_t *sorted = index->sorted.items;
    uint32_t *leaders = NEW(uint32_t, set->strands.count);
    if (set->max_align > set->step)
        return leaders;
    for (uint32_t piece = 0; piece < set->strands.count; piece++)
        leaders[piece] = piece;
    uint32_t *range_ends = NEW(uint32_t, index->sorted.count);
    for (size_t rank = 0; rank < index->sorted.count; rank++) {
        EACH_OVERLAP(overlap, index, sorted[rank])
        {
            unite(index, leaders, sorted[rank], sorted[overlap->first]);
            range_ends[overlap->first] =
                GREATER(range_ends[overlap->first], overlap->first + overlap->count);
        }
    }
    for (size_t rank = 0, end = 0; rank < index->sorted.count; rank++) {
        if (rank < end)
            unite(index, leaders, sorted[rank - 1], sorted[rank]);
        end = GREATER(end, range_ends[rank]);
    }
    free(range_ends);
    return leaders;
}

/* The tour's strands, keyed and sorted by group. Free the result. */
static Keyed *sort_by_group(const Overlaps *index, const Tour *tour)
{
    uint32_t *leaders = find_groups(index);
    Keyed *members = NEW(Keyed, tour->count);
    for (size_t i = 0; i < tour->count; i++) {
        const uint32_t strand = tour->stops[i].strand;
        members[i] = (Keyed){leader_of(leaders, strand / index->set->sides), strand};
    }
    cp_sort_keyed(members, tour->count);
    free(leaders);
    return members;
}

static void improve_group(const Overlaps *index, Tour *group, Effort *effort)
{
    const uint64_t work = cp_exact_work(index->set, group->count);
    if (group->count == 1) {
        cp_lay_tour(index, group);
    } else if (work <= effort->small_group_work) {
        cp_exact_tour(index, group);
    } else if (work <= effort->exact_work_left) {
        effort->exact_work_left -= work;
        cp_exact_tour(index, group);
    } else {
        cp_patch_tour(index, group, effort->seats, effort->work_per_stop * group->count,
                      effort->seed);
    }
}

void cp_improve_tour(const StrandSet *set, const StrandList *roots, const CpSearch *search,
                     Tour *tour)
{
    if (tour->count < 2)
        return;
    const uint64_t points = search->effort;
    Effort effort = {points * SMALL_GROUP_WORK, points * EXACT_WORK,
                     LESSER(points * PATCH_WORK_PER_STOP, points * MAX_PATCH_WORK / tour->count),
                     search->seed, NEW(Seat, set->strands.count + 1)};
    Overlaps index = cp_overlaps_build(set, roots);
    Keyed *members = sort_by_group(&index, tour);
    Tour better = {NEW(Stop, tour->count), 0, 0};
    while (better.count < tour->count) {
        Tour group = {better.stops + better.count, 0, 0};
        const uint64_t leader = members[better.count].key;
        while (better.count < tour->count && members[better.count].key == leader)
            group.stops[group.count++].strand = members[better.count++].value;
        improve_group(&index, &group, &effort);
        for (size_t i = 0; i < group.count; i++)
            group.stops[i].offset += better.size;
        better.size += group.size;
    }
    if (better.size < tour->size) {
        memcpy(tour->stops, better.stops, tour->count * sizeof *tour->stops);
        tour->size = better.size;
    }
    free(better.stops);
    free(members);
    free(effort.seats);
    cp_overlaps_free(&index);
}

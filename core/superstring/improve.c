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
#include "core/support/partition.h"

/* For each point of effort. */
enum {
    EXACT_WORK = 20000,
    SMALL_GROUP_WORK = 100,
    PATCH_WORK_PER_STOP = 20,
    MAX_PATCH_WORK = 200000,
    MAX_STOPS = 1000 /* with more, the work would not even reach each stop */
};

typedef struct {
    uint64_t small_group_work; /* any number of such groups are solved exactly */
    uint64_t exact_work_left;  /* for the larger ones */
    uint64_t work_per_stop;    /* of a local search */
    uint64_t seed;
    Seat *seats;
} Effort;

static void join_groups(const Overlaps *index, size_t *groups, size_t rank, size_t other_rank)
{
    const uint32_t sides = index->set->sides;
    partition_join(groups, index->sorted.items[rank] / sides,
                   index->sorted.items[other_rank] / sides);
}

/* A partition of the pieces. Free it. */
static size_t *find_groups(const Overlaps *index)
{
    const StrandSet *set = index->set;
    size_t *groups = partition_new(set->strands.count / set->sides);
    /* A range is joined neighbour by neighbour, once, however many overlaps lead to it. */
    size_t *range_ends = NEW(size_t, index->sorted.count);
    range_ends[0] = set->max_align > set->step ? index->sorted.count : 0;
    for (size_t rank = 0; rank < index->sorted.count; rank++) {
        EACH(overlap, overlaps_of(index, index->sorted.items[rank])) {
            join_groups(index, groups, rank, overlap->first);
            range_ends[overlap->first] =
                GREATER(range_ends[overlap->first], (size_t)overlap->first + overlap->count);
        }
    }
    for (size_t rank = 0, end = 0; rank < index->sorted.count; rank++) {
        if (rank < end)
            join_groups(index, groups, rank - 1, rank);
        end = GREATER(end, range_ends[rank]);
    }
    free(range_ends);
    return groups;
}

/* The tour's strands, sorted by a key of their group and then their offset. Free the result. */
static Keyed *sort_by_group(const Overlaps *index, const Tour *tour)
{
    size_t *groups = find_groups(index);
    Keyed *members = NEW(Keyed, tour->count);
    for (size_t i = 0; i < tour->count; i++) {
        const uint32_t strand = tour->stops[i].strand;
        const uint64_t group = partition_find(groups, strand / index->set->sides);
        members[i] = (Keyed){group << 32 | tour->stops[i].offset, strand};
    }
    cp_sort_keyed(members, tour->count);
    free(groups);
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
    if (tour->count < 2 || tour->count > (uint64_t)search->effort * MAX_STOPS)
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
        const uint64_t number = members[better.count].key >> 32;
        while (better.count < tour->count && members[better.count].key >> 32 == number)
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

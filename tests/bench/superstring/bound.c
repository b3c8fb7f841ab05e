/* A superstring is a round trip from the empty string through all roots, in which a step costs the
 * bytes that the next root adds. Two relaxations of that trip bound its length from below.
 *
 *   1. Cycle cover: every root has one successor other than itself, but there may be many cycles.
 *      This is an assignment problem, solved by shortest augmenting paths.
 *   2. What the assignment leaves of each step's cost is never negative, and a trip reaches every
 *      root from the start. So the cheapest spanning arborescence under those costs adds to it.
 */
#include "tests/bench/superstring/bound.h"

#include "core/superstring/contain.h"
#include "core/superstring/join.h"

#include <limits.h>

enum { START = 0, NONE = -1, FORBIDDEN = INT_MAX / 4 };

typedef struct {
    int count;
    int *costs; /* a row for each place that is entered, a column for each that is left */
    const StrandSet *set;
    int *places; /* by strand */
} Trip;

static int *row_of(const Trip *trip, int place)
{
    return trip->costs + (size_t)place * (size_t)trip->count;
}

static void note_overlap(void *context, uint32_t left, uint32_t right, uint32_t length)
{
    const Trip *trip = context;
    const Strand *strands = trip->set->strands.items;
    int *cost = &row_of(trip, trip->places[right])[trip->places[left]];
    const int added = (int)(strands[right].size - length);
    if (left != right && added < *cost && ends_in_start_of(&strands[left], &strands[right], length))
        *cost = added;
}

static Trip trip_through(const StrandSet *set)
{
    Trip trip = {1, NULL, set, NEW(int, set->strands.count)};
    StrandList roots = {0};
    for (uint32_t i = 0; i < set->strands.count; i++) {
        if (is_possible(set->strands.items[i].alignment)) {
            PUSH(roots, i);
            trip.places[i] = trip.count++;
        }
    }
    trip.costs = NEW(int, (size_t)trip.count *(size_t)trip.count);
    trip.costs[START] = FORBIDDEN;
    EACH(root, roots) {
        const int place = trip.places[*root];
        for (int from = 0; from < trip.count; from++)
            row_of(&trip, place)[from] =
                from == place ? FORBIDDEN : (int)set->strands.items[*root].size;
    }
    uint8_t *closed = NEW(uint8_t, set->strands.count);
    cp_join(set, &roots, &(JoinClient){&trip, closed, note_overlap, UINT_MAX, NULL});
    free(closed);
    RELEASE(roots);
    return trip;
}

typedef struct {
    int price;    /* the dual value */
    int row;      /* that it is assigned to */
    int distance; /* from the new row, during a search */
    int previous; /* the column before it on that path */
    bool settled;
} Column;

/* Extends the paths by the row of column `via`, and returns the nearest unsettled column. */
static int relax(const Trip *trip, Column *columns, int row, int via)
{
    const int *costs = row_of(trip, row);
    const int base = via == NONE ? 0 : columns[via].distance - costs[via] + columns[via].price;
    int nearest = NONE;
    long least = LONG_MAX;
    for (int i = 0; i < trip->count; i++) {
        Column *column = &columns[i];
        if (column->settled)
            continue;
        if (base + costs[i] - column->price < column->distance) {
            column->distance = base + costs[i] - column->price;
            column->previous = via;
        }
        const long rank = 2L * column->distance + (column->row != NONE);
        if (rank < least) {
            least = rank;
            nearest = i;
        }
    }
    return nearest;
}

static void assign_row(const Trip *trip, Column *columns, int row)
{
    for (int i = 0; i < trip->count; i++)
        columns[i] = (Column){columns[i].price, columns[i].row, INT_MAX, NONE, false};
    int last = relax(trip, columns, row, NONE);
    while (columns[last].row != NONE) {
        columns[last].settled = true;
        last = relax(trip, columns, columns[last].row, last);
    }
    for (int i = 0; i < trip->count; i++)
        if (columns[i].settled)
            columns[i].price += columns[i].distance - columns[last].distance;
    for (; columns[last].previous != NONE; last = columns[last].previous)
        columns[last].row = columns[columns[last].previous].row;
    columns[last].row = row;
}

/* Returns the cost of the best cover, and leaves what remains of each cost in `trip`. */
static size_t subtract_cycle_cover(Trip *trip)
{
    Column *columns = NEW(Column, (size_t)trip->count);
    for (int i = 0; i < trip->count; i++)
        columns[i].row = NONE;
    for (int row = 0; row < trip->count; row++)
        assign_row(trip, columns, row);
    size_t total = 0;
    for (int i = 0; i < trip->count; i++) {
        int *costs = row_of(trip, columns[i].row);
        total += (size_t)costs[i];
        const int row_price = costs[i] - columns[i].price;
        for (int from = 0; from < trip->count; from++)
            costs[from] -= row_price + columns[from].price;
    }
    free(columns);
    return total;
}

/* Takes the cheapest way into `group` off all ways into it, and returns where that comes from. */
static int enter_cheaply(Trip *trip, const int *groups, int group, size_t *total)
{
    int *costs = row_of(trip, group);
    int best = START;
    for (int from = 0; from < trip->count; from++)
        if (groups[from] != group && costs[from] < costs[best])
            best = from;
    const int least = costs[best];
    for (int from = 0; from < trip->count; from++)
        costs[from] -= least;
    *total += (size_t)least;
    return groups[best];
}

static void contract(Trip *trip, int *groups, int group, int into)
{
    for (int i = 0; i < trip->count; i++) {
        row_of(trip, into)[i] = LESSER(row_of(trip, into)[i], row_of(trip, group)[i]);
        groups[i] = groups[i] == group ? into : groups[i];
    }
}

/* Edmonds's algorithm: walk back along the cheapest steps, and contract each loop. A walk that
 * reaches the start joins its group. */
static size_t arborescence_cost(Trip *trip)
{
    int *groups = NEW(int, (size_t)trip->count);
    bool *walked = NEW(bool, (size_t)trip->count);
    for (int i = 0; i < trip->count; i++)
        groups[i] = i;
    VECTOR(int) walk = {0};
    PUSH(walk, START);
    walked[START] = true;
    size_t total = 0;
    for (int first = 0; first < trip->count; first++) {
        for (int group = groups[first]; group != START;) {
            if (!walked[group])
                PUSH(walk, group);
            walked[group] = true;
            group = enter_cheaply(trip, groups, group, &total);
            while (walked[group] && LAST(walk) != group)
                contract(trip, groups, walk.items[--walk.count], group);
        }
    }
    RELEASE(walk);
    free(walked);
    free(groups);
    return total;
}

Bounds lower_bounds(const Input *input)
{
    CpPlace *places = NEW(CpPlace, input->count);
    StrandSet set = cp_strands_collect(input->pieces, input->count, CP_SUBARRAY, places);
    free(cp_find_enclosures(&set));
    Trip trip = trip_through(&set);
    Bounds bounds = {.cycle_cover = subtract_cycle_cover(&trip)};
    bounds.connected = bounds.cycle_cover + arborescence_cost(&trip);
    free(trip.costs);
    free(trip.places);
    free(places);
    cp_strands_free(&set);
    return bounds;
}

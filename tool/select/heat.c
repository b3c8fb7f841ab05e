/* 1. Link the calls to their functions, and order those so that callees come first. A call that
 *    closes a recursion is left out.
 * 2. In that order, add up the instructions of one trip through each region.
 * 3. In the opposite order, hand the runs and the density down to regions and callees. */
#include "tool/select/heat.h"

#include "core/support/adjacency.h"
#include "core/support/name_map.h"

#include <math.h>
#include <string.h>

enum {
    UNKNOWN_TRIPS = 64,
    RUNS_FROM_UNSEEN_CALLER = 64,
    RUNS_OF_HANDLER = 1 << 22,
    COUNTED_INNER_TRIPS = 8 /* of unknown trips, for the length of the cycle around them */
};

static const double most_runs = 1e15;

typedef struct {
    const Routine *routine;
    bool is_main;
    uint32_t first, end; /* its regions */
    uint32_t rank;       /* 1 + its place in the order; 0 until it has one */
    bool is_seen, is_called;
} Function;

typedef struct {
    const Region *fact;
    uint32_t parent;
    double instructions; /* of one trip, with all that it holds and calls */
} Stretch;

typedef struct {
    uint32_t region, callee;
} Edge;

typedef struct {
    HeatMap *map;
    VECTOR(Function) functions;
    VECTOR(Stretch) stretches;
    VECTOR(Edge) edges;
    Adjacency calls; /* edges by caller */
    Numbers order;
} Spreader;

static void add_functions(Spreader *spreader, const Summary *summary, NameMap *exported)
{
    uint32_t first = (uint32_t)spreader->stretches.count,
             known = (uint32_t)spreader->functions.count;
    EACH(routine, summary->routines) {
        const char *name = summary_string(summary, routine->name);
        PUSH(spreader->functions, (Function){routine, .is_main = strcmp(name, "main") == 0});
        if (routine->is_exported)
            *name_map_at(exported, name, strlen(name)) = (uint32_t)spreader->functions.count;
    }
    EACH(region, summary->regions) {
        Function *function = &spreader->functions.items[known + region->routine];
        function->first = function->end ? function->first : (uint32_t)spreader->stretches.count;
        PUSH(spreader->stretches, (Stretch){region, first + region->parent, region->instructions});
        function->end = (uint32_t)spreader->stretches.count;
    }
}

static void add_edges(Spreader *spreader, const Summary *summary, uint32_t first_region,
                      uint32_t first_function, const NameMap *exported)
{
    NameMap own = {0};
    for (uint32_t i = 0; i < summary->routines.count; i++)
        *name_map_at(&own, &summary->routines.items[i].name, sizeof(Name)) = first_function + i + 1;
    EACH(call, summary->calls) {
        const char *name = summary_string(summary, call->callee);
        uint32_t callee = name_map_get(&own, &call->callee, sizeof(Name));
        callee = callee ? callee : name_map_get(exported, name, strlen(name));
        if (!callee)
            continue;
        adjacency_add(&spreader->calls,
                      first_function + summary->regions.items[call->region].routine,
                      (uint32_t)spreader->edges.count);
        PUSH(spreader->edges, (Edge){first_region + call->region, callee - 1});
    }
    name_map_free(&own);
}

static void order_from(Spreader *spreader, uint32_t start)
{
    typedef struct {
        uint32_t function;
        const AdjacencyLink *next;
    } Visit;
    VECTOR(Visit) path = {0};
    spreader->functions.items[start].is_seen = true;
    PUSH(path, (Visit){start, adjacency_first(&spreader->calls, start)});
    while (path.count) {
        const AdjacencyLink *link = LAST(path).next;
        if (!link) {
            PUSH(spreader->order, LAST(path).function);
            spreader->functions.items[LAST(path).function].rank = (uint32_t)spreader->order.count;
            path.count--;
            continue;
        }
        LAST(path).next = adjacency_link(&spreader->calls, link->next);
        uint32_t callee = spreader->edges.items[link->item].callee;
        if (!spreader->functions.items[callee].is_seen)
            PUSH(path, (Visit){callee, adjacency_first(&spreader->calls, callee)});
        spreader->functions.items[callee].is_seen = true;
    }
    RELEASE(path);
}

/* NULL if the call closes a recursion. */
static Function *callee_of(const Spreader *spreader, const Function *caller, const Edge *edge)
{
    Function *callee = &spreader->functions.items[edge->callee];
    return callee->end && callee->rank < caller->rank ? callee : NULL;
}

/* Its runs for each run of its parent. */
static double times_of(const Region *region, double unknown_trips)
{
    if (region->kind == REGION_BRANCH)
        return 1.0 / GREATER(region->count, 1);
    return region->count ? region->count : unknown_trips;
}

static void add_up_instructions(Spreader *spreader, uint32_t number)
{
    const Function *function = &spreader->functions.items[number];
    Stretch *stretches = spreader->stretches.items;
    EACH_LINK(link, spreader->calls, number) {
        const Edge *edge = &spreader->edges.items[link->item];
        const Function *callee = callee_of(spreader, function, edge);
        stretches[edge->region].instructions += callee ? stretches[callee->first].instructions : 0;
    }
    for (uint32_t i = function->end - 1; i > function->first; i--)
        stretches[stretches[i].parent].instructions +=
            fmin(stretches[i].instructions * times_of(stretches[i].fact, COUNTED_INNER_TRIPS),
                 most_runs);
}

static double greatest_density(const Stretch *stretch)
{
    return 1 / fmax(stretch->instructions, SHORTEST_CYCLE);
}

/* So far the body holds the sum of its callers' runs, and of the squares of their densities. */
static void finish_entry(Heat *heat, const Function *function, const Stretch *body)
{
    bool is_handler = function->routine->is_interrupt_handler && !function->is_called;
    if (function->is_main)
        heat->runs = 1;
    else if (!function->is_called)
        heat->runs = is_handler ? RUNS_OF_HANDLER : RUNS_FROM_UNSEEN_CALLER;
    heat->density = function->is_called ? fmin(sqrt(heat->density), greatest_density(body))
                                        : greatest_density(body);
    heat->cycle = function->first;
}

static void hand_down(Spreader *spreader, uint32_t number)
{
    const Function *function = &spreader->functions.items[number];
    const Stretch *stretches = spreader->stretches.items;
    Heat *heats = spreader->map->regions;
    finish_entry(&heats[function->first], function, &stretches[function->first]);
    for (uint32_t i = function->first + 1; i < function->end; i++) {
        const Heat *outer = &heats[stretches[i].parent];
        double times = times_of(stretches[i].fact, UNKNOWN_TRIPS);
        double runs = fmin(outer->runs * times, most_runs);
        heats[i] = stretches[i].fact->kind == REGION_LOOP
                       ? (Heat){runs, greatest_density(&stretches[i]), i}
                       : (Heat){runs, outer->density * times, outer->cycle};
    }
    EACH_LINK(link, spreader->calls, number) {
        const Edge *edge = &spreader->edges.items[link->item];
        Function *callee = callee_of(spreader, function, edge);
        if (!callee)
            continue;
        callee->is_called = true;
        heats[callee->first].runs += heats[edge->region].runs;
        heats[callee->first].density += heats[edge->region].density * heats[edge->region].density;
    }
}

static void link_functions(Spreader *spreader, const Unit *units, size_t count)
{
    NameMap exported = {0};
    for (size_t i = 0; i < count; i++) {
        spreader->map->first_regions[i] = (uint32_t)spreader->stretches.count;
        add_functions(spreader, &units[i].summary, &exported);
    }
    uint32_t first_function = 0;
    for (size_t i = 0; i < count; i++) {
        add_edges(spreader, &units[i].summary, spreader->map->first_regions[i], first_function,
                  &exported);
        first_function += (uint32_t)units[i].summary.routines.count;
    }
    name_map_free(&exported);
}

void heat_map_build(HeatMap *map, const Unit *units, size_t count)
{
    *map = (HeatMap){units, NEW(uint32_t, count), NULL};
    Spreader spreader = {.map = map};
    link_functions(&spreader, units, count);
    map->regions = NEW(Heat, spreader.stretches.count);
    /* Starting at main, a recursion is cut where it returns, and not where it is entered. */
    for (int from_any = 0; from_any <= 1; from_any++)
        for (uint32_t i = 0; i < spreader.functions.count; i++)
            if (!spreader.functions.items[i].is_seen && spreader.functions.items[i].end &&
                (from_any || spreader.functions.items[i].is_main))
                order_from(&spreader, i);
    EACH(number, spreader.order)
        if (spreader.functions.items[*number].end)
            add_up_instructions(&spreader, *number);
    for (size_t i = spreader.order.count; i--;)
        if (spreader.functions.items[spreader.order.items[i]].end)
            hand_down(&spreader, spreader.order.items[i]);
    RELEASE(spreader.functions);
    RELEASE(spreader.stretches);
    RELEASE(spreader.edges);
    RELEASE(spreader.order);
    adjacency_free(&spreader.calls);
}

void heat_map_free(HeatMap *map)
{
    free(map->first_regions);
    free(map->regions);
}

const Region *region_of(const Summary *summary, uint32_t token)
{
    const Region *regions = summary->regions.items;
    size_t low = 0, high = summary->regions.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (regions[middle].tokens.first <= token)
            low = middle + 1;
        else
            high = middle;
    }
    const Region *region = low ? &regions[low - 1] : NULL;
    while (region && region->tokens.last < token)
        region = region == &regions[region->parent] ? NULL : &regions[region->parent];
    return region;
}

Heat heat_at(const HeatMap *map, uint32_t unit, uint32_t token)
{
    const Summary *summary = &map->units[unit].summary;
    const Region *region = region_of(summary, token);
    return region ? map->regions[map->first_regions[unit] + (region - summary->regions.items)]
                  : (Heat){0};
}

#include "tool/flow/sources.h"

#include "core/support/bits.h"

bool moves(const Flow *flow)
{
    return flow->offset.low || flow->offset.high || flow->is_to_member;
}

bool is_retyped(const PointsTo *solution, uint32_t node)
{
    return solution->elements[node] != solution->graph->nodes.items[node].element;
}

bool is_view(const PointsTo *solution, uint32_t node)
{
    return is_retyped(solution, node) && !(solution->traits[node] & TRAIT_INNER);
}

/* A number that divides every distance by which the flow may move; 0 if it does not. */
static uint32_t grid_of(const Flow *flow)
{
    uint64_t grid = common_divisor(flow->step.stride, magnitude((uint64_t)flow->step.offset));
    return grid || !moves(flow) ? (uint32_t)grid : 1;
}

/* Whether that taught `to` anything. */
static bool join_sources(PointsTo *solution, const GraphFlow *flow)
{
    uint32_t from = flow->from, to = flow->to;
    uint32_t source = solution->sources[from], known = solution->sources[to];
    uint64_t element = solution->elements[to];
    unsigned traits = solution->traits[to];
    uint32_t grid = solution->grids[to];
    solution->traits[to] |= solution->traits[from];
    if (source != NO_ARRAY) {
        bool is_inner = flow->flow->is_to_member;
        uint64_t given =
            is_inner ? solution->graph->nodes.items[to].element : solution->elements[from];
        solution->sources[to] = known == NO_ARRAY || known == source ? source : SEVERAL_ARRAYS;
        solution->elements[to] = known == NO_ARRAY || element == given ? given : 0;
        solution->traits[to] |=
            (is_inner ? TRAIT_INNER : 0) | (moves(flow->flow) ? TRAIT_MOVED : 0) |
            (grid_of(flow->flow) && (is_retyped(solution, from) || is_retyped(solution, to))
                 ? TRAIT_RECAST
                 : 0);
        solution->grids[to] = (uint32_t)common_divisor(common_divisor(grid, solution->grids[from]),
                                                       grid_of(flow->flow));
    }
    return solution->sources[to] != known || solution->elements[to] != element ||
           solution->traits[to] != traits || solution->grids[to] != grid;
}

void spread_sources(PointsTo *solution)
{
    const Graph *graph = solution->graph;
    Numbers changed = {0};
    for (uint32_t node = 0; node < graph->nodes.count; node++) {
        uint32_t flags = graph->nodes.items[node].flags;
        solution->sources[node] = (flags & NODE_ARRAY) && (flags & NODE_DEFINED) ? node : NO_ARRAY;
        solution->elements[node] = graph->nodes.items[node].element;
        solution->traits[node] =
            (flags & (NODE_FOREIGN | NODE_OTHER | NODE_PLAIN) ? TRAIT_MIXED : 0) |
            (flags & NODE_FOREIGN ? TRAIT_UNKNOWN : 0);
        if (solution->sources[node] == node || solution->traits[node])
            PUSH(changed, node);
    }
    while (changed.count) {
        uint32_t from = changed.items[--changed.count];
        EACH_LINK(link, graph->leaving, from)
            if (join_sources(solution, &graph->flows.items[link->item]))
                PUSH(changed, graph->flows.items[link->item].to);
    }
    RELEASE(changed);
}

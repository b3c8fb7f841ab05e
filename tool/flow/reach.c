#include "tool/flow/reach.h"

/* Adds to `reached` all that it leads to, without going through a symbol with a flag of `stops`. */
static void follow(const Graph *graph, const Adjacency *names, unsigned stops, Numbers *reached)
{
    bool *is_reached = NEW(bool, graph->nodes.count);
    EACH(node, *reached)
        is_reached[*node] = true;
    for (size_t i = 0; i < reached->count; i++) {
        uint32_t from = reached->items[i];
        EACH_LINK(link, *names, from) {
            if (is_reached[link->item] || (graph->nodes.items[link->item].flags & stops))
                continue;
            is_reached[link->item] = true;
            PUSH(*reached, link->item);
        }
    }
    free(is_reached);
}

static Numbers nodes_with(const Graph *graph, unsigned flags)
{
    Numbers nodes = {0};
    for (uint32_t node = 0; node < graph->nodes.count; node++)
        if (graph->nodes.items[node].flags & flags)
            PUSH(nodes, node);
    return nodes;
}

/* Without the link or a main to start from, nothing is known to be dead. */
static bool knows_roots(const Graph *graph)
{
    const Assumptions *assumed = &graph->assumed;
    bool has_start = assumed->knows_link;
    EACH(node, graph->nodes)
        has_start |= (node->flags & NODE_MAIN) != 0;
    return has_start && assumed->has_all_callers && !assumed->spans_configurations;
}

static void find_live(Graph *graph, const Adjacency *names)
{
    graph->knows_roots = knows_roots(graph);
    if (!graph->knows_roots) {
        EACH(node, graph->nodes)
            node->is_live = true;
        return;
    }
    /* A user who vouches for all callers seldom thinks of the vector table. */
    Numbers live = nodes_with(graph, NODE_EXPOSED | NODE_ROOT |
                                         (graph->assumed.knows_link ? 0 : NODE_HANDLER));
    EACH(node, live)
        graph->nodes.items[*node].is_root = true;
    for (size_t unit = 0; unit < graph->unit_count; unit++)
        PUSH(live, graph->numbers[unit][NO_POINTER]); /* the owner of what has none */
    follow(graph, names, 0, &live);
    EACH(node, live)
        graph->nodes.items[*node].is_live = true;
    RELEASE(live);
}

void find_reach(Graph *graph)
{
    Adjacency names = {0};
    for (size_t unit = 0; unit < graph->unit_count; unit++)
        EACH(reference, graph->units[unit].summary.references)
            adjacency_add(&names, graph->numbers[unit][reference->from],
                          graph->numbers[unit][reference->to]);
    find_live(graph, &names);
    /* Start-up code has a section of its own too, but flash is not busy for all of main. */
    Numbers placed = nodes_with(graph, NODE_PLACED);
    follow(graph, &names, NODE_MAIN, &placed);
    EACH(node, placed)
        graph->nodes.items[*node].is_placed = true;
    RELEASE(placed);
    adjacency_free(&names);
}

#include "tool/flow/reach.h"

#include <string.h>

static bool is_main(const GraphNode *node)
{
    return node->role == ROLE_SYMBOL && (node->flags & NODE_DEFINED) &&
           strcmp(node->name, "main") == 0;
}

/* Adds to `reached` all that it leads to. */
static void follow(const Graph *graph, const Adjacency *names, bool passes_main, Numbers *reached)
{
    bool *is_reached = NEW(bool, graph->nodes.count);
    EACH(node, *reached)
        is_reached[*node] = true;
    for (size_t i = 0; i < reached->count; i++) {
        uint32_t from = reached->items[i];
        EACH_LINK(link, *names, from) {
            if (is_reached[link->item] ||
                (!passes_main && is_main(&graph->nodes.items[link->item])))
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

static bool has_main(const Graph *graph)
{
    EACH(node, graph->nodes)
        if (is_main(node))
            return true;
    return false;
}

static void find_live(Graph *graph, const Adjacency *names)
{
    /* Without the link or a main to start from, nothing is known to be dead. */
    graph->knows_roots = (graph->assumed.knows_link || has_main(graph)) &&
                         graph->assumed.has_all_callers && !graph->assumed.spans_configurations;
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
    PUSH(live, NO_POINTER); /* the owner of what has none */
    follow(graph, names, true, &live);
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
    follow(graph, &names, false, &placed);
    EACH(node, placed)
        graph->nodes.items[*node].is_placed = true;
    RELEASE(placed);
    adjacency_free(&names);
}

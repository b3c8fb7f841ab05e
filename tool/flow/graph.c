#include "tool/flow/graph.h"

#include "tool/support/name_map.h"

#include <string.h>

static uint32_t link_node(Graph *graph, NameMap *keys, const char *key, const Node *node)
{
    uint32_t fresh = (uint32_t)graph->nodes.count;
    uint32_t *number = key ? name_map_at(keys, key, strlen(key)) : NULL;
    if (!number || !*number) {
        PUSH(graph->nodes, (GraphNode){node->element, node->flags, false});
        if (number)
            *number = fresh;
        return fresh;
    }
    GraphNode *known = &graph->nodes.items[*number];
    /* Two files that disagree on its type may do anything with it. */
    known->flags |= node->flags | (known->element != node->element ? NODE_EXPOSED : 0);
    return *number;
}

static void link_unit(Graph *graph, size_t unit, NameMap *keys, bool is_whole_program)
{
    const Facts *facts = graph->units[unit];
    uint32_t *numbers = graph->numbers[unit] = NEW(uint32_t, facts->nodes.count);
    for (NodeId id = 0; id < facts->nodes.count; id++) {
        const Node *node = &facts->nodes.items[id];
        bool is_shared = node->key && (is_whole_program || (node->flags & NODE_IN_HEADER));
        numbers[id] =
            link_node(graph, keys, is_shared ? facts_string(facts, node->key) : NULL, node);
    }
    /* Backwards, so that the lists come out in source order. */
    for (size_t i = facts->flows.count; i--;) {
        const Flow *flow = &facts->flows.items[i];
        adjacency_add(&graph->leaving, numbers[flow->from], (uint32_t)graph->flows.count);
        adjacency_add(&graph->entering, numbers[flow->to], (uint32_t)graph->flows.count);
        PUSH(graph->flows, (GraphFlow){numbers[flow->from], numbers[flow->to], flow, facts});
    }
}

static void spread_exposure(Graph *graph)
{
    Adjacency parts = {0};
    Numbers exposed = {0};
    for (size_t unit = 0; unit < graph->unit_count; unit++)
        EACH(exposure, graph->units[unit]->exposures)
            adjacency_add(&parts, graph->numbers[unit][exposure->from],
                          graph->numbers[unit][exposure->to]);
    for (uint32_t node = 0; node < graph->nodes.count; node++)
        if (graph->nodes.items[node].flags & NODE_EXPOSED)
            PUSH(exposed, node);
    while (exposed.count) {
        uint32_t whole = exposed.items[--exposed.count];
        EACH_LINK(part, parts, whole) {
            if (!(graph->nodes.items[part->item].flags & NODE_EXPOSED))
                PUSH(exposed, part->item);
            graph->nodes.items[part->item].flags |= NODE_EXPOSED;
        }
    }
    adjacency_free(&parts);
    RELEASE(exposed);
}

void graph_link(Graph *graph, const Facts *const *units, size_t count, Promises promises)
{
    *graph = (Graph){.units = units, .unit_count = count, .numbers = NEW(uint32_t *, count)};
    NameMap keys = {0};
    for (size_t unit = 0; unit < count; unit++)
        link_unit(graph, unit, &keys, promises.is_whole_program);
    name_map_free(&keys);
    EACH(node, graph->nodes) {
        bool is_closed = promises.is_whole_program && (node->flags & NODE_DEFINED) &&
                         (promises.has_all_callers || !(node->flags & NODE_FUNCTION));
        node->is_open = (node->flags & (NODE_VARIABLE | NODE_FUNCTION)) && !is_closed;
        if (node->is_open && !(node->flags & NODE_ARRAY))
            node->flags |= NODE_EXPOSED;
    }
    spread_exposure(graph);
    EACH(node, graph->nodes) {
        unsigned undefined = node->flags & (NODE_DEFINED | NODE_STANDARD) ? 0 : node->flags;
        if ((node->flags & NODE_EXPOSED) || (undefined & NODE_PARAMETER))
            node->flags |= NODE_LEAKS;
        if ((node->flags & NODE_EXPOSED) || (undefined & (NODE_RESULT | NODE_ARRAY)))
            node->flags |= NODE_FOREIGN;
    }
}

void graph_free(Graph *graph)
{
    for (size_t unit = 0; unit < graph->unit_count; unit++)
        free(graph->numbers[unit]);
    free((void *)graph->numbers);
    RELEASE(graph->nodes);
    RELEASE(graph->flows);
    adjacency_free(&graph->leaving);
    adjacency_free(&graph->entering);
}

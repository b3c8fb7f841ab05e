#include "tool/flow/graph.h"

#include "core/support/name_map.h"

#include <string.h>

/* Leaves `spelling` empty if the node is not shared with other files. */
static void spell_key(Text *spelling, const Graph *graph, const Summary *summary, const Node *node)
{
    spelling->count = 0;
    if (node->place && graph->assumed.spans_configurations) {
        text_add(spelling, summary_string(summary, node->place));
    } else if (node->key.role != ROLE_NONE && graph->assumed.is_whole_program) {
        const char *name = summary_string(summary, node->key.name);
        uint32_t numbers[] = {node->key.role, node->key.position};
        text_append(spelling, numbers, sizeof numbers);
        text_append(spelling, name, strlen(name) + 1);
        text_add(spelling, summary_string(summary, node->key.member));
    }
}

static uint32_t link_node(Graph *graph, NameMap *keys, const Text *key, const Node *node)
{
    uint32_t fresh = (uint32_t)graph->nodes.count;
    uint32_t *number = key->count ? name_map_at(keys, key->items, key->count) : NULL;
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

static void link_unit(Graph *graph, size_t unit, NameMap *keys)
{
    const Summary *summary = &graph->units[unit].summary;
    uint32_t *numbers = graph->numbers[unit] = NEW(uint32_t, summary->nodes.count);
    Text key = {0};
    for (NodeId id = 0; id < summary->nodes.count; id++) {
        spell_key(&key, graph, summary, &summary->nodes.items[id]);
        numbers[id] = link_node(graph, keys, &key, &summary->nodes.items[id]);
    }
    RELEASE(key);
    /* Backwards, so that the lists come out in source order. */
    for (size_t i = summary->flows.count; i--;) {
        const Flow *flow = &summary->flows.items[i];
        adjacency_add(&graph->leaving, numbers[flow->from], (uint32_t)graph->flows.count);
        adjacency_add(&graph->entering, numbers[flow->to], (uint32_t)graph->flows.count);
        PUSH(graph->flows, (GraphFlow){numbers[flow->from], numbers[flow->to], flow, summary});
    }
}

static void spread_exposure(Graph *graph)
{
    Adjacency parts = {0};
    Numbers exposed = {0};
    for (size_t unit = 0; unit < graph->unit_count; unit++)
        EACH(exposure, graph->units[unit].summary.exposures)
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

void graph_link(Graph *graph, const Unit *units, size_t count, Assumptions assumed)
{
    *graph = (Graph){
        .assumed = assumed, .units = units, .unit_count = count, .numbers = NEW(uint32_t *, count)};
    NameMap keys = {0};
    for (size_t unit = 0; unit < count; unit++)
        link_unit(graph, unit, &keys);
    name_map_free(&keys);
    EACH(node, graph->nodes) {
        bool is_closed = assumed.is_whole_program && (node->flags & NODE_DEFINED) &&
                         (assumed.has_all_callers || !(node->flags & NODE_FUNCTION));
        node->is_open = (node->flags & (NODE_VARIABLE | NODE_FUNCTION)) && !is_closed;
        if ((node->is_open && !(node->flags & NODE_ARRAY)) ||
            (assumed.spans_configurations && (node->flags & NODE_CONFIGURED)))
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

bool use_counts(const Graph *graph, const Use *use)
{
    return use->kind != USE_CONFIGURED || graph->assumed.spans_configurations;
}

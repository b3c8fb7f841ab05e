#include "tool/flow/private_fields.h"

#include <string.h>

static bool is_vouched_for(const Graph *graph, const char *name)
{
    EACH(given, graph->assumed.private_structs)
        if (strcmp(*given, name) == 0)
            return true;
    return false;
}

static void take_back_fields(Graph *graph, size_t unit)
{
    const Summary *summary = &graph->units[unit].summary;
    GraphNode *nodes = graph->nodes.items;
    const uint32_t *numbers = graph->numbers[unit];
    /* Structs with no tag and equal members share their fields, so all of them must be named. */
    for (NodeId node = FIRST_NODE; node < summary->nodes.count; node++)
        if (nodes[numbers[node]].is_private)
            nodes[numbers[node]].is_private = is_vouched_for(
                graph, summary_string(summary, summary->nodes.items[node].struct_name));
    EACH(reference, summary->references) {
        const GraphNode *holder = &nodes[numbers[reference->from]];
        if ((holder->flags & NODE_EXPOSED) || holder->is_open)
            nodes[numbers[reference->to]].is_private = false;
    }
}

void find_private_fields(Graph *graph)
{
    if (!graph->assumed.private_structs.count || !graph->assumed.has_all_callers)
        return;
    /* The user would take a file that could not be analysed for one that was. */
    for (size_t unit = 0; unit < graph->unit_count; unit++)
        if (graph->units[unit].summary.note)
            return;
    EACH(node, graph->nodes)
        node->is_private = node->role == ROLE_FIELD && !(node->flags & NODE_EXPOSED);
    for (size_t unit = 0; unit < graph->unit_count; unit++)
        take_back_fields(graph, unit);
}

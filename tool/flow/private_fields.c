#include "tool/flow/private_fields.h"

#include <string.h>

static bool is_vouched_for(const Graph *graph, const char *name)
{
    EACH(given, graph->assumed.private_structs)
        if (strcmp(*given, name) == 0)
            return true;
    return false;
}

static void mark_fields(Graph *graph, size_t unit, bool vouched_for)
{
    const Summary *summary = &graph->units[unit].summary;
    EACH(member, summary->members) {
        GraphNode *field = &graph->nodes.items[graph->numbers[unit][member->node]];
        /* A pointer in a union has other names, as does one whose address is taken. */
        if (!member->node || (field->flags & (NODE_TYPE | NODE_EXPOSED | NODE_SHARED)) ||
            (graph_node(graph, unit, member->type)->flags & NODE_UNION) ||
            is_vouched_for(graph, summary_string(summary, member->type_name)) != vouched_for)
            continue;
        field->flags =
            vouched_for ? field->flags | NODE_PRIVATE : field->flags & ~(uint32_t)NODE_PRIVATE;
    }
}

static void name_structs(Graph *graph, size_t unit)
{
    const Summary *summary = &graph->units[unit].summary;
    EACH(member, summary->members) {
        GraphNode *field = &graph->nodes.items[graph->numbers[unit][member->node]];
        if (member->node && member->type_name && !(field->flags & NODE_TYPE))
            field->struct_name = summary_string(summary, member->type_name);
    }
}

void mark_private_fields(Graph *graph)
{
    for (size_t unit = 0; unit < graph->unit_count; unit++)
        name_structs(graph, unit);
    if (!graph->assumed.private_structs.count || !graph->assumed.has_all_callers)
        return;
    /* The user would take a file that could not be analysed for one that was. */
    for (size_t unit = 0; unit < graph->unit_count; unit++)
        if (graph->units[unit].summary.note)
            return;
    for (size_t unit = 0; unit < graph->unit_count; unit++)
        mark_fields(graph, unit, true);
    /* Structs with no tag and equal members share their nodes, so all of them must be named. */
    for (size_t unit = 0; unit < graph->unit_count; unit++)
        mark_fields(graph, unit, false);
}

#include "tool/flow/graph.h"

#include "core/support/name_map.h"
#include "tool/flow/private_fields.h"
#include "tool/flow/reach.h"

#include <string.h>

const GraphNode *graph_node(const Graph *graph, size_t unit, NodeId node)
{
    assert(unit < graph->unit_count && node < graph->units[unit].summary.nodes.count);
    return &graph->nodes.items[graph->numbers[unit][node]];
}

uint32_t handle_base(const Assumptions *assumed, const Target *target)
{
    return assumed->handle_base ? assumed->handle_base : target->handle_base;
}

/* Leaves `key` empty if no other file can mean the node. */
static void spell_key(Text *key, const Graph *graph, uint32_t unit, const Node *node)
{
    const Summary *summary = &graph->units[unit].summary;
    const char *name = summary_string(summary, node->key.name);
    bool is_global = graph->assumed.is_whole_program || node->key.role == ROLE_LITERAL;
    uint32_t scope[] = {is_global ? 0 : unit, node->key.role};
    key->count = 0;
    if (node->place && graph->assumed.spans_configurations) {
        text_add(key, summary_string(summary, node->place));
    } else if (node->key.role != ROLE_NONE && node->key.role != ROLE_LOCAL_SYMBOL) {
        text_append(key, scope, sizeof scope);
        text_append(key, name, strlen(name) + 1);
        text_add(key, summary_string(summary, node->key.member));
    }
}

static void merge_node(GraphNode *known, const Summary *summary, const Node *node)
{
    /* Two files that disagree on its type may do anything with it. */
    bool disagrees = known->type && node->type && known->type != node->type;
    Name name = node->key.role == ROLE_FIELD ? node->struct_name : node->key.name;
    known->name = known->name || !name ? known->name : summary_string(summary, name);
    known->role = node->key.role;
    known->flags |= node->flags | (disagrees ? NODE_EXPOSED | NODE_REPLACED : 0);
    known->flags |= node->flags & NODE_WEAK ? NODE_REPLACED : 0;
    known->period = GREATER(known->period, node->period);
    known->type = GREATER(known->type, node->type);
}

static void link_nodes(Graph *graph, uint32_t unit, NameMap *keys)
{
    const Summary *summary = &graph->units[unit].summary;
    uint32_t *numbers = graph->numbers[unit] = NEW(uint32_t, summary->nodes.count);
    Text key = {0};
    for (NodeId node = 0; node < FIRST_NODE; node++)
        numbers[node] = node;
    for (NodeId node = FIRST_NODE; node < summary->nodes.count; node++) {
        spell_key(&key, graph, unit, &summary->nodes.items[node]);
        uint32_t *number = key.count ? name_map_at(keys, key.items, key.count) : &numbers[node];
        if (!*number) {
            *number = (uint32_t)graph->nodes.count;
            PUSH(graph->nodes, (GraphNode){0});
        }
        numbers[node] = *number;
        merge_node(&graph->nodes.items[*number], summary, &summary->nodes.items[node]);
    }
    EACH(array, summary->arrays) {
        graph->nodes.items[numbers[array->node]].table = array;
        graph->nodes.items[numbers[array->node]].definitions++;
    }
    RELEASE(key);
}

static void find_open_symbols(Graph *graph)
{
    const Assumptions *assumed = &graph->assumed;
    EACH(node, graph->nodes) {
        if (node->role != ROLE_SYMBOL)
            continue;
        bool is_function = node->flags & NODE_FUNCTION;
        node->is_open = !assumed->is_whole_program || !(node->flags & NODE_DEFINED) ||
                        (is_function && !assumed->has_all_callers);
        /* Start-up code and libraries use such names. */
        if (is_function && (node->flags & NODE_DEFINED) && *node->name == '_' &&
            !assumed->knows_link)
            node->flags |= NODE_EXPOSED;
    }
}

static bool counts(const Graph *graph, size_t unit, NodeId owner, Condition when)
{
    return graph_node(graph, unit, owner)->is_live &&
           (when != IF_UNLINKED || !graph->assumed.has_all_callers) &&
           (when != IF_RECONFIGURED || graph->assumed.spans_configurations);
}

static void link_facts(Graph *graph, uint32_t unit)
{
    const Summary *summary = &graph->units[unit].summary;
    const uint32_t *numbers = graph->numbers[unit];
    EACH(constraint, summary->constraints)
        if (counts(graph, unit, constraint->owner, constraint->when) &&
            (constraint->when != IF_PROVIDED ||
             (graph_node(graph, unit, constraint->from)->flags & (NODE_DEFINED | NODE_REPLACED))))
            PUSH(graph->constraints,
                 (FoundConstraint){unit, numbers[constraint->from], numbers[constraint->to],
                                   .fact = constraint});
    EACH(use, summary->uses)
        if (counts(graph, unit, use->owner, use->when))
            PUSH(graph->uses, (FoundUse){unit, numbers[use->node], .fact = use});
    EACH(read, summary->reads)
        if (counts(graph, unit, read->owner, ALWAYS))
            PUSH(graph->reads, (FoundRead){unit, numbers[read->node], .fact = read});
}

void graph_link(Graph *graph, const Unit *units, size_t count, Assumptions assumed)
{
    assert(assumed.is_whole_program || !assumed.has_all_callers);
    *graph = (Graph){
        .assumed = assumed, .units = units, .unit_count = count, .numbers = NEW(uint32_t *, count)};
    for (NodeId node = 0; node < FIRST_NODE; node++)
        PUSH(graph->nodes, (GraphNode){0});
    PUSH(graph->leaks, (Leak){0});
    NameMap keys = {0};
    for (uint32_t unit = 0; unit < count; unit++)
        link_nodes(graph, unit, &keys);
    name_map_free(&keys);
    find_open_symbols(graph);
    find_reach(graph);
    find_private_fields(graph);
    for (uint32_t unit = 0; unit < count; unit++)
        link_facts(graph, unit);
    EACH(found, graph->constraints)
        graph->has_blind_step |= is_blind_step(found->fact);
}

void graph_free(Graph *graph)
{
    for (size_t unit = 0; unit < graph->unit_count; unit++)
        free(graph->numbers[unit]);
    free((void *)graph->numbers);
    RELEASE(graph->nodes);
    RELEASE(graph->constraints);
    RELEASE(graph->uses);
    RELEASE(graph->reads);
    RELEASE(graph->flows);
    RELEASE(graph->leaks);
    adjacency_free(&graph->leaving);
    adjacency_free(&graph->entering);
}

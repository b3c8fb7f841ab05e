#include "tool/flow/graph.h"

#include "core/support/name_map.h"
#include "tool/flow/private_fields.h"
#include "tool/flow/reach.h"
#include "tool/flow/referents.h"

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

void add_key(Text *spelling, const Summary *summary, const Key *key)
{
    const char *name = summary_string(summary, key->name);
    uint32_t numbers[] = {key->role, key->position};
    text_append(spelling, numbers, sizeof numbers);
    text_append(spelling, name, strlen(name) + 1);
    text_add(spelling, summary_string(summary, key->member));
}

/* `key` is empty if the node is not shared with other files. */
static uint32_t link_node(Graph *graph, NameMap *keys, const Text *key, const Node *node)
{
    uint32_t fresh = (uint32_t)graph->nodes.count;
    uint32_t *number = key->count ? name_map_at(keys, key->items, key->count) : NULL;
    if (!number || !*number) {
        PUSH(graph->nodes, (GraphNode){.element = node->element, .flags = node->flags});
        if (number)
            *number = fresh + 1;
        return fresh;
    }
    GraphNode *known = &graph->nodes.items[*number - 1];
    /* Two files that disagree on its type may do anything with it. */
    bool disagrees =
        LESSER(known->element, node->element) > OPAQUE_ELEMENT && known->element != node->element;
    known->flags |= node->flags | (disagrees ? NODE_EXPOSED : 0);
    known->element = GREATER(known->element, node->element);
    return *number - 1;
}

static void link_nodes(Graph *graph)
{
    NameMap keys = {0};
    Text key = {0};
    for (size_t unit = 0; unit < graph->unit_count; unit++) {
        const Summary *summary = &graph->units[unit].summary;
        uint32_t *number = graph->numbers[unit] = NEW(uint32_t, summary->nodes.count);
        if (!graph->assumed.is_whole_program && !graph->assumed.spans_configurations)
            name_map_free(&keys);
        EACH(node, summary->nodes) {
            key.count = 0;
            if (node->place && graph->assumed.spans_configurations) {
                text_add(&key, summary_string(summary, node->place));
            } else if (node->key.role != ROLE_NONE && node->key.role != ROLE_LOCAL_SYMBOL) {
                uint64_t scope = graph->assumed.is_whole_program ? 0 : unit;
                text_append(&key, &scope, sizeof scope);
                add_key(&key, summary, &node->key);
            }
            *number++ = link_node(graph, &keys, &key, node);
        }
    }
    RELEASE(key);
    name_map_free(&keys);
}

static void expose_open_nodes(Graph *graph)
{
    const Assumptions *assumed = &graph->assumed;
    EACH(node, graph->nodes) {
        bool is_closed = assumed->is_whole_program &&
                         (node->flags & (NODE_DEFINED | NODE_STORED)) &&
                         (assumed->has_all_callers || !(node->flags & NODE_FUNCTION));
        node->is_open = (node->flags & (NODE_VARIABLE | NODE_FUNCTION)) && !is_closed;
        if ((node->is_open && !(node->flags & NODE_ARRAY)) ||
            (assumed->spans_configurations && (node->flags & NODE_CONFIGURED)) ||
            (!assumed->knows_link && (node->flags & NODE_RESERVED)))
            node->flags |= NODE_EXPOSED;
    }
}

/* What stops a rewrite from compiling counts even in code that never runs. */
static bool use_counts(const Graph *graph, size_t unit, const Use *use)
{
    if (use->kind == USE_CONFIGURED)
        return graph->assumed.spans_configurations;
    return graph_node(graph, unit, use->owner)->is_live ||
           (use->kind == USE_PIN && (graph_node(graph, unit, use->node)->flags & NODE_ARRAY));
}

void graph_add_flow(Graph *graph, GraphFlow flow)
{
    adjacency_add(&graph->leaving, flow.from, (uint32_t)graph->flows.count);
    adjacency_add(&graph->entering, flow.to, (uint32_t)graph->flows.count);
    PUSH(graph->flows, flow);
}

void graph_note_cause(Graph *graph, uint32_t node, Blocker cause)
{
    if (graph->nodes.items[node].cause || !cause.site.file)
        return;
    PUSH(graph->causes, cause);
    graph->nodes.items[node].cause = (uint32_t)graph->causes.count;
}

Blocker graph_cause(const Graph *graph, uint32_t node)
{
    uint32_t number = graph->nodes.items[node].cause;
    return number ? graph->causes.items[number - 1] : (Blocker){0};
}

static void link_live_facts(Graph *graph, uint32_t unit)
{
    const Summary *summary = &graph->units[unit].summary;
    const uint32_t *numbers = graph->numbers[unit];
    EACH(mark, summary->marks) {
        if (!graph_node(graph, unit, mark->owner)->is_live)
            continue;

        graph->nodes.items[numbers[mark->node]].flags |= mark->flags;
        graph_note_cause(
            graph, numbers[mark->node],
            (Blocker){"what leads to it is used with memory or code that cannot be seen", summary,
                      mark->site});
    }
    EACH(use, summary->uses)
        if (use_counts(graph, unit, use))
            PUSH(graph->uses, (FoundUse){unit, numbers[use->node], use});
    EACH(read, summary->reads)
        if (graph_node(graph, unit, read->owner)->is_live)
            PUSH(graph->reads, (FoundRead){unit, numbers[read->node], read,
                                           .element = summary->nodes.items[read->node].element});
    /* Backwards, so that the lists come out in source order. */
    for (size_t i = summary->flows.count; i--;) {
        const Flow *flow = &summary->flows.items[i];
        bool is_unreplaced = flow->is_to_library && !(graph_node(graph, unit, flow->to)->flags &
                                                      (NODE_DEFINED | NODE_EXPOSED));
        if (!graph_node(graph, unit, flow->owner)->is_live || is_unreplaced)
            continue;
        graph_add_flow(graph, (GraphFlow){numbers[flow->from], numbers[flow->to], flow, unit});
    }
}

static void expose_parts(Graph *graph, Numbers *exposed, size_t first)
{
    for (size_t i = first; i < exposed->count; i++) {
        uint32_t whole = exposed->items[i];
        graph->nodes.items[whole].flags |= NODE_EXPOSED | NODE_LEAKS | NODE_FOREIGN;
        EACH_LINK(part, graph->parts, whole) {
            GraphNode *node = &graph->nodes.items[part->item];
            if (node->flags & (NODE_EXPOSED | NODE_PRIVATE))
                continue;

            PUSH(*exposed, part->item);
            node->flags |= NODE_EXPOSED;
            node->cause = graph->nodes.items[whole].cause;
        }
    }
}

void graph_expose(Graph *graph, uint32_t node, Blocker cause, Numbers *exposed)
{
    if (graph->nodes.items[node].flags & NODE_EXPOSED)
        return;

    graph->nodes.items[node].cause = 0;
    graph_note_cause(graph, node, cause);
    PUSH(*exposed, node);
    expose_parts(graph, exposed, exposed->count - 1);
}

static void spread_exposure(Graph *graph)
{
    Numbers exposed = {0};
    for (uint32_t node = 0; node < graph->nodes.count; node++)
        if (graph->nodes.items[node].flags & NODE_EXPOSED)
            PUSH(exposed, node);
    expose_parts(graph, &exposed, 0);
    RELEASE(exposed);
}

static void link_parts(Graph *graph)
{
    for (size_t unit = 0; unit < graph->unit_count; unit++)
        EACH(exposure, graph->units[unit].summary.exposures)
            if (graph_node(graph, unit, exposure->owner)->is_live)
                adjacency_add(&graph->parts, graph->numbers[unit][exposure->from],
                              graph->numbers[unit][exposure->to]);
}

static void add_implied_flags(GraphNode *node)
{
    unsigned undefined = node->flags & NODE_DEFINED ? 0 : node->flags;
    bool may_read_address_zero = (node->flags & NODE_GETS_NULL) && !(node->flags & NODE_TESTED);
    if (undefined & NODE_PARAMETER)
        node->flags |= NODE_LEAKS;
    if ((undefined & NODE_RESULT) || ((node->flags & NODE_ARRAY) && !(node->flags & NODE_STORED)))
        node->flags |= NODE_FOREIGN;
    if ((undefined & NODE_ARRAY) || may_read_address_zero)
        node->flags |= NODE_OTHER;
}

void graph_link(Graph *graph, const Unit *units, size_t count, Assumptions assumed)
{
    assert(assumed.is_whole_program || !assumed.has_all_callers);
    *graph = (Graph){
        .assumed = assumed, .units = units, .unit_count = count, .numbers = NEW(uint32_t *, count)};
    link_nodes(graph);
    expose_open_nodes(graph);
    find_reach(graph);
    link_parts(graph);
    /* First for the bodies of library functions, which decides the flows into them. */
    spread_exposure(graph);
    for (uint32_t unit = 0; unit < count; unit++)
        link_live_facts(graph, unit);
    spread_exposure(graph);
    EACH(node, graph->nodes)
        add_implied_flags(node);
    mark_private_fields(graph);
    find_referents(graph);
}

void graph_free(Graph *graph)
{
    for (size_t unit = 0; unit < graph->unit_count; unit++)
        free(graph->numbers[unit]);
    free((void *)graph->numbers);
    RELEASE(graph->nodes);
    RELEASE(graph->flows);
    RELEASE(graph->causes);
    RELEASE(graph->uses);
    RELEASE(graph->reads);
    adjacency_free(&graph->leaving);
    adjacency_free(&graph->entering);
    adjacency_free(&graph->parts);
}

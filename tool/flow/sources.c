/* A node's answer only rises, some tens of times at most, so the time is linear in the flows. */
#include "tool/flow/sources.h"

#include "core/support/partition.h"

static Source first_source(const Graph *graph, uint32_t number)
{
    const GraphNode *node = &graph->nodes.items[number];
    if (node->table)
        return (Source){number,
                        (node->table->space == SPACE_PROGMEM ? TRAIT_IN_PROGMEM : TRAIT_IN_DATA) |
                            (node->table->is_const ? 0 : TRAIT_IN_RAM) |
                            (node->table->is_automatic ? TRAIT_ON_STACK : 0) |
                            (node->definitions > 1 ? TRAIT_IN_COPIES : 0),
                        .element = node->table->element};
    /* A symbol that no C file defines may be a bound that the linker sets. */
    bool is_unknown =
        number == ANYWHERE || (node->role == ROLE_SYMBOL && !(node->flags & NODE_DEFINED));
    bool is_other = is_unknown || number == ELSEWHERE || (node->flags & NODE_OBJECT);
    return (Source){NO_ARRAY,
                    .traits = (is_other ? TRAIT_MIXED : 0) | (is_unknown ? TRAIT_UNKNOWN : 0)};
}

static uint64_t joined_layouts(uint64_t a, uint64_t b)
{
    return a && b && a != b ? SEVERAL_LAYOUTS : a | b;
}

static Source moved(Source source, const Constraint *move)
{
    source.shift =
        shift_reduce(shift_add(source.shift, move->step.shift.start, move->step.shift.stride));
    if (move->layout && move->layout != source.element)
        source.layout =
            joined_layouts(source.layout, move->takes_member ? SEVERAL_LAYOUTS : move->layout);
    return source;
}

/* Whether that taught `known` anything. */
static bool join(Source *known, Source given)
{
    Source old = *known;
    if (old.table == NO_ARRAY) {
        *known = given;
    } else if (given.table != NO_ARRAY) {
        known->table = old.table == given.table ? old.table : SEVERAL_ARRAYS;
        known->shift = shift_join(old.shift, given.shift);
        known->element = old.element == given.element ? old.element : 0;
        known->layout = joined_layouts(old.layout, given.layout);
    }
    known->traits = old.traits | given.traits;
    return known->table != old.table || known->traits != old.traits ||
           (old.table != NO_ARRAY &&
            (known->shift.stride != old.shift.stride || known->element != old.element ||
             known->layout != old.layout));
}

/* Where address 0 is memory, null is stored only as an argument. A parameter that gets it and is
 * never tested may read there. */
static void find_readers_of_zero(const Graph *graph, Source *sources)
{
    EACH_LINK(argument, graph->leaving, NULL_POINTER) {
        EACH_LINK(load, graph->leaving, graph->flows.items[argument->item].to) {
            uint32_t parameter = graph->flows.items[load->item].to;
            if (!(graph->nodes.items[parameter].flags & NODE_TESTED))
                sources[parameter].traits |= TRAIT_MIXED;
        }
    }
}

static void find_families(const Graph *graph, Source *sources)
{
    size_t *families = partition_new(graph->nodes.count);
    EACH(flow, graph->flows)
        if (sources[flow->from].table != NO_ARRAY && flow->to != ANYWHERE)
            partition_join(families, flow->from, flow->to);
    /* Handles differ only within a family. */
    EACH(use, graph->uses) {
        uint32_t other = graph->numbers[use->unit][use->fact->other];
        if (sources[use->node].table != NO_ARRAY && sources[other].table != NO_ARRAY)
            partition_join(families, use->node, other);
    }
    for (size_t node = 0; node < graph->nodes.count; node++)
        sources[node].family = partition_find(families, node);
    free(families);
}

Source *find_sources(const Graph *graph)
{
    Source *sources = NEW(Source, graph->nodes.count);
    Numbers changed = {0};
    for (uint32_t node = 0; node < graph->nodes.count; node++)
        sources[node] = first_source(graph, node);
    find_readers_of_zero(graph, sources);
    for (uint32_t node = 0; node < graph->nodes.count; node++)
        if (sources[node].traits)
            PUSH(changed, node);
    while (changed.count) {
        uint32_t from = changed.items[--changed.count];
        EACH_LINK(link, graph->leaving, from) {
            const Flow *flow = &graph->flows.items[link->item];
            Source given = is_move(flow) ? moved(sources[from], flow->fact) : sources[from];
            given.traits |= flow->fact && flow->fact->is_from_device ? TRAIT_DEVICE : 0;
            if (flow->to != ANYWHERE && join(&sources[flow->to], given))
                PUSH(changed, flow->to);
        }
    }
    RELEASE(changed);
    find_families(graph, sources);
    return sources;
}

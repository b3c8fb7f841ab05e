/* A table may lose its bytes only if all that is done with its pointers is known. In
 *
 *     p = c ? a : b;   q = p;   send(q);   n = *p;
 *
 * the flows are a -> p, b -> p, p -> q and q -> ANYWHERE. So `a` and `b` are one family, since they
 * share the read `*p`, and both escape, since `q` does. Each hazard is marked where it happens, and
 * carried backwards along the flows. */
#include "tool/flow/hazards.h"

#include "tool/flow/shapes.h"

#define SHARED_WRITE "it shares a pointer or a field with other memory, which may be written"
#define MIXTURE "its address goes into a pointer that may also point to other memory"

static void mark(Hazards *hazards, uint32_t node, Hazard hazard, Blocker blocker, const char *why)
{
    assert(why);
    if (node < FIRST_NODE || hazards->marks[hazard][node])
        return;
    PUSH(hazards->blockers, (Blocker){why, blocker.summary, blocker.site});
    hazards->marks[hazard][node] = (uint32_t)hazards->blockers.count;
}

static void mark_if_placed(Hazards *hazards, uint32_t node, const GraphNode *owner, Blocker at)
{
    static const char why[] = "code in a named section uses it, perhaps while flash is busy";
    if (!owner->is_placed)
        return;
    mark(hazards, node, HAZARD_RAM, at, why);
    mark(hazards, node, HAZARD_MEMORY, at, why);
}

static bool is_shared(const Source *source)
{
    return (source->traits & TRAIT_MIXED) || source->table == SEVERAL_ARRAYS;
}

/* `p < end` means the same for a handle as for RAM, but `p < flash_end` does not. So both operands
 * must range over the same kinds of memory, and all of it must be known. */
static bool may_ask_where(const Source *a, const Source *b)
{
    return ((a->traits | b->traits) & TRAIT_UNKNOWN) || a->traits != b->traits;
}

static void mark_operand(Hazards *hazards, uint32_t node, uint32_t other, const Use *use,
                         Blocker at)
{
    const Source *a = &hazards->sources[node], *b = &hazards->sources[other];
    if (is_shared(a) || is_shared(b) || a->table != b->table ||
        ((a->traits & TRAIT_ON_STACK) && !use->is_ordered))
        mark(hazards, node, HAZARD_IDENTITY, at, at.why);
    /* The copies of a header's table would share one handle. */
    if ((use->is_ordered && may_ask_where(a, b)) || (a->traits & TRAIT_IN_COPIES) ||
        ((b->traits & TRAIT_MIXED) && !hazards->may_be_parted[a->family]))
        mark(hazards, node, HAZARD_MEMORY, at, at.why);
}

static void mark_use(Hazards *hazards, const FoundUse *found)
{
    static const Hazard kinds[] = {[USE_PIN] = HAZARD_PIN,
                                   [USE_WRITE] = HAZARD_PIN,
                                   [USE_REPROGRAM] = HAZARD_REPROGRAM,
                                   [USE_MEMORY] = HAZARD_MEMORY};
    const Graph *graph = hazards->graph;
    const Summary *summary = &graph->units[found->unit].summary;
    const Use *use = found->fact;
    uint32_t node = found->node, other = graph->numbers[found->unit][use->other];
    Blocker at = {summary_string(summary, use->why), summary, use->site};
    mark_if_placed(hazards, node, graph_node(graph, found->unit, use->owner), at);
    if (use->reaches_driver)
        mark(hazards, node, HAZARD_RAM, at, at.why);
    if (use->kind == USE_COMPARE) {
        mark_operand(hazards, node, other, use, at);
        mark_operand(hazards, other, node, use, at);
    } else if (!found->is_read) {
        mark(hazards, node, kinds[use->kind], at,
             use->kind == USE_WRITE && is_shared(&hazards->sources[node]) ? SHARED_WRITE : at.why);
    }
}

static void mark_read(Hazards *hazards, const FoundRead *found)
{
    const Read *read = found->fact;
    uint32_t node = found->node;
    const Source *source = &hazards->sources[node];
    Blocker at = {NULL, &hazards->graph->units[found->unit].summary, read->site};
    if (source->table == NO_ARRAY)
        return;
    mark_if_placed(hazards, node, graph_node(hazards->graph, found->unit, read->owner), at);
    if (read->is_write)
        mark(hazards, node, HAZARD_FIELD_WRITE, at,
             is_shared(source) ? SHARED_WRITE : "it is written");
    if (!read->is_rewritable || ((source->traits & TRAIT_MIXED) && !read->load_align))
        mark(hazards, node, HAZARD_MEMORY, at, "this read cannot be rewritten");
    if (!has_shape(found, source))
        mark(hazards, node, HAZARD_MEMORY, at, "its address is converted to another pointer type");
    if (!is_in_its_space(read, source))
        mark(hazards, node, HAZARD_PIN, at,
             read->is_from_progmem ? "it is read with pgm_read but is not in PROGMEM"
                                   : "it is in PROGMEM but is read without pgm_read");
}

static void mark_flow(Hazards *hazards, const Flow *flow)
{
    const Graph *graph = hazards->graph;
    Blocker leak = graph->leaks.items[flow->leak].blocker;
    const Source *to = &hazards->sources[flow->to];
    if (flow->to == ANYWHERE)
        mark(hazards, flow->from, HAZARD_ESCAPE, leak, leak.why);
    else if (to->table != NO_ARRAY && (to->traits & TRAIT_MIXED) &&
             !hazards->may_be_parted[to->family])
        mark(hazards, flow->from, HAZARD_MEMORY, at_flow(graph, flow, NULL), MIXTURE);
}

/* A hazard that was met on a flow with no site is shown at the nearest one before it. */
static uint32_t with_site(Hazards *hazards, uint32_t number, const Flow *flow)
{
    Blocker blocker = hazards->blockers.items[number - 1];
    if (blocker.site.file || !at_flow(hazards->graph, flow, NULL).site.file)
        return number;
    PUSH(hazards->blockers, at_flow(hazards->graph, flow, blocker.why));
    return (uint32_t)hazards->blockers.count;
}

/* Breadth first, so that each array learns of the use nearest to it. */
static void carry_back(Hazards *hazards, uint32_t *marks, uint32_t *ways)
{
    const Graph *graph = hazards->graph;
    Numbers queue = {0};
    for (uint32_t node = 0; node < graph->nodes.count; node++)
        if (marks[node])
            PUSH(queue, node);
    for (size_t i = 0; i < queue.count; i++) {
        uint32_t to = queue.items[i];
        EACH_LINK(link, graph->entering, to) {
            uint32_t from = graph->flows.items[link->item].from;
            if (marks[from] || from < FIRST_NODE)
                continue;
            marks[from] = with_site(hazards, marks[to], &graph->flows.items[link->item]);
            ways[from] = link->item + 1;
            PUSH(queue, from);
        }
    }
    RELEASE(queue);
}

void find_hazards(Hazards *hazards)
{
    const Graph *graph = hazards->graph;
    for (int hazard = 0; hazard < HAZARD_COUNT; hazard++) {
        hazards->marks[hazard] = NEW(uint32_t, graph->nodes.count);
        hazards->ways[hazard] = NEW(uint32_t, graph->nodes.count);
    }
    EACH(use, graph->uses)
        mark_use(hazards, use);
    EACH(read, graph->reads)
        mark_read(hazards, read);
    for (size_t i = graph->flows.count; i--;)
        mark_flow(hazards, &graph->flows.items[i]);
    for (int hazard = 0; hazard < HAZARD_COUNT; hazard++)
        carry_back(hazards, hazards->marks[hazard], hazards->ways[hazard]);
}

void hazards_free(Hazards *hazards)
{
    for (int hazard = 0; hazard < HAZARD_COUNT; hazard++) {
        free(hazards->marks[hazard]);
        free(hazards->ways[hazard]);
    }
    RELEASE(hazards->blockers);
}

Blocker hazard_at(const Hazards *hazards, uint32_t node, Hazard hazard)
{
    uint32_t number = hazards->marks[hazard][node];
    return number ? hazards->blockers.items[number - 1] : (Blocker){0};
}

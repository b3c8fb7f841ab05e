/* A table may lose its bytes only if every pointer into it is known, and all that is done with
 * those pointers. In
 *
 *     p = c ? a : b;   q = p;   send(q);   n = *p;
 *
 * the flows are a -> p, b -> p and p -> q. So `a` and `b` are one family, since they share the read
 * `*p`, and both escape, since `q` does. The order of statements and the caller of a function are
 * ignored. No sets of arrays are needed:
 *
 * 1. Forwards along the flows, learn whether each node is reached by no array, one or several,
 *    whether by a pointer to other memory, and what number divides all its offsets.
 * 2. Mark the hazards of each use, read and flow at the nodes that some array reaches.
 * 3. Join the two ends of each such flow into one family.
 * 4. Backwards along the flows, carry each kind of hazard to the arrays.
 *
 * In step 1 a node's answer only rises, some tens of times at most, and in step 4 a node is marked
 * once for each kind. So it ends, in time linear in the nodes and flows. */
#include "tool/flow/points_to.h"

#include "core/support/partition.h"
#include "tool/flow/sources.h"

static void mark(PointsTo *solution, uint32_t node, Hazard hazard, Blocker blocker)
{
    if (solution->sources[node] == NO_ARRAY || solution->hazards[hazard][node])
        return;
    assert(blocker.why);
    PUSH(solution->blockers, blocker);
    solution->hazards[hazard][node] = (uint32_t)solution->blockers.count;
}

static void mark_if_placed(PointsTo *solution, uint32_t node, uint32_t unit, NodeId owner,
                           Site site)
{
    const Graph *graph = solution->graph;
    if (graph_node(graph, unit, owner)->is_placed)
        mark(solution, node, HAZARD_PLACED,
             (Blocker){"code in a named section uses it, perhaps while flash is busy",
                       &graph->units[unit].summary, site});
}

/* `p < end` means the same for a handle as for RAM, but `p < flash_end` does not. The node joins
 * the two operands. */
static bool may_ask_where(const PointsTo *solution, uint32_t node)
{
    const Graph *graph = solution->graph;
    EACH_LINK(link, graph->entering, node)
        if (solution->sources[graph->flows.items[link->item].from] == NO_ARRAY)
            return true;
    return (solution->traits[node] & TRAIT_UNKNOWN) ||
           (graph->nodes.items[node].flags & NODE_PLAIN);
}

#define RETYPED "its address is converted to another pointer type"
#define SHARED_WRITE "it shares a pointer or a field with other memory, which may be written"

static bool is_shared(const PointsTo *solution, uint32_t node)
{
    return (solution->traits[node] & TRAIT_MIXED) || solution->sources[node] == SEVERAL_ARRAYS;
}

static void mark_use(PointsTo *solution, const FoundUse *found)
{
    static const Hazard hazards[] = {[USE_WRITE] = HAZARD_PIN,       [USE_PRINT] = HAZARD_ESCAPE,
                                     [USE_INTEGER] = HAZARD_INTEGER, [USE_UNCONST] = HAZARD_UNCONST,
                                     [USE_PIN] = HAZARD_PIN,         [USE_CONFIGURED] = HAZARD_PIN,
                                     [USE_ESCAPE] = HAZARD_ESCAPE,   [USE_COMPARE] = HAZARD_ORDER,
                                     [USE_ORDER] = HAZARD_ORDER,     [USE_MEMORY] = HAZARD_MEMORY,
                                     [USE_STRING] = HAZARD_MEMORY};
    const Summary *summary = &solution->graph->units[found->unit].summary;
    const Use *use = found->fact;
    uint32_t node = found->node;
    Blocker blocker = {summary_string(summary, use->why), summary, use->site};
    if (use->kind == USE_WRITE && is_shared(solution, node))
        blocker.why = SHARED_WRITE;
    mark_if_placed(solution, node, found->unit, use->owner, use->site);
    if (use->kind == USE_INTEGER)
        mark(solution, node, HAZARD_ESCAPE, blocker);
    mark(solution, node, hazards[use->kind], blocker);
    bool is_mixed = solution->traits[node] & TRAIT_MIXED;
    if (hazards[use->kind] == HAZARD_ORDER &&
        (solution->sources[node] == SEVERAL_ARRAYS || is_mixed))
        mark(solution, node, HAZARD_IDENTITY, blocker);
    if (use->kind == USE_ORDER && is_mixed && may_ask_where(solution, node))
        mark(solution, node, HAZARD_MEMORY, blocker);
}

/* A pointer to a member must keep its type, as must the pointer that it is taken from. Any other
 * may read `bytes` at a time from where they fit a whole number of times into its offset. */
static void mark_if_retyped(PointsTo *solution, uint32_t node, uint32_t bytes, Blocker blocker)
{
    bool is_on_grid =
        bytes && !(solution->traits[node] & TRAIT_INNER) && solution->grids[node] % bytes == 0;
    blocker.why = RETYPED;
    if ((is_retyped(solution, node) || (solution->traits[node] & TRAIT_RECAST)) && !is_on_grid)
        mark(solution, node, HAZARD_RETYPE, blocker);
}

static void mark_read(PointsTo *solution, const FoundRead *found)
{
    const Summary *summary = &solution->graph->units[found->unit].summary;
    const Read *read = found->fact;
    uint32_t node = found->node;
    mark_if_placed(solution, node, found->unit, read->owner, read->site);
    bool may_be_view = read->layout_claim && !read->is_write && !read->is_from_progmem;
    mark_if_retyped(solution, node, may_be_view ? read->element_bytes : 0,
                    (Blocker){NULL, summary, read->site});
    if (read->is_write)
        mark(solution, node, HAZARD_FIELD_WRITE,
             (Blocker){is_shared(solution, node) ? SHARED_WRITE : "it is written", summary,
                       read->site});
    bool is_untestable = (solution->traits[node] & TRAIT_MIXED) && !read->load_align;
    bool is_too_deep = (solution->traits[node] & TRAIT_INNER) && read->members.rank;
    if (!read->is_rewritable || is_untestable || is_too_deep)
        mark(solution, node, HAZARD_MEMORY,
             (Blocker){"this read cannot be rewritten", summary, read->site});
    if (read->is_from_progmem)
        mark(solution, node, HAZARD_PROGMEM_READ,
             (Blocker){"it is read with pgm_read but is not in PROGMEM", summary, read->site});
    else
        mark(solution, node, HAZARD_PLAIN_READ,
             (Blocker){"it is in PROGMEM but is read without pgm_read", summary, read->site});
}

static const char *leak_reason(const GraphNode *receiver)
{
    if (receiver->flags & NODE_ARGUMENT)
        return "it is passed through a function pointer";
    if (receiver->flags & NODE_PARAMETER)
        return "it is passed to a function whose body is not known";
    if (receiver->flags & NODE_RESULT)
        return "its address is returned to callers that are not known";
    return "its address is stored where other code can reach it";
}

static void mark_flow(PointsTo *solution, const GraphFlow *flow)
{
    const GraphNode *from = &solution->graph->nodes.items[flow->from];
    const GraphNode *to = &solution->graph->nodes.items[flow->to];

    const Summary *summary = &solution->graph->units[flow->unit].summary;
    Blocker blocker = {leak_reason(to), summary, flow->flow->site};
    /* What exposed a field or variable says more than where the address was stored in it. */
    Blocker cause =
        to->flags & NODE_EXPOSED ? graph_cause(solution->graph, flow->to) : (Blocker){0};
    if (to->flags & NODE_LEAKS)
        mark(solution, flow->from, HAZARD_ESCAPE, cause.why ? cause : blocker);
    blocker.why = RETYPED;
    if (from->element != to->element)
        mark(solution, flow->from, HAZARD_CONVERSION, blocker);
    if (flow->flow->is_to_member && (solution->traits[flow->from] & TRAIT_INNER))
        mark(solution, flow->from, HAZARD_MEMORY,
             (Blocker){"the address of a member's member is taken", summary, flow->flow->site});
    if (flow->flow->is_to_member ||
        (moves(flow->flow) && (solution->traits[flow->from] & TRAIT_INNER)))
        mark_if_retyped(solution, flow->from, 0, blocker);
    blocker.why = "its address goes into a pointer that may also point to other memory";
    if (solution->traits[flow->to] & TRAIT_MIXED)
        mark(solution, flow->from, HAZARD_MIXTURE, blocker);
    /* Unless the link is known, it may send the call elsewhere, as --wrap and shared libraries do.
     */
    if ((to->flags & NODE_EXPORTED) && !solution->graph->assumed.has_all_callers)
        mark(solution, flow->from, HAZARD_MEMORY, blocker);
}

/* A hazard that was met on a derived flow is shown at the nearest one of the source. */
static uint32_t with_site(PointsTo *solution, uint32_t number, const GraphFlow *flow)
{
    Blocker blocker = solution->blockers.items[number - 1];
    if (blocker.site.file || !flow->flow->site.file)
        return number;
    PUSH(solution->blockers,
         (Blocker){blocker.why, &solution->graph->units[flow->unit].summary, flow->flow->site});
    return (uint32_t)solution->blockers.count;
}

/* Breadth first, so that each array learns of the use nearest to it. */
static void carry_back(PointsTo *solution, uint32_t *marks, uint32_t *ways)
{
    const Graph *graph = solution->graph;
    Numbers queue = {0};
    for (uint32_t node = 0; node < graph->nodes.count; node++)
        if (marks[node])
            PUSH(queue, node);
    for (size_t i = 0; i < queue.count; i++) {
        uint32_t to = queue.items[i];
        EACH_LINK(link, graph->entering, to) {
            uint32_t from = graph->flows.items[link->item].from;
            if (marks[from])
                continue;
            marks[from] = with_site(solution, marks[to], &graph->flows.items[link->item]);
            ways[from] = link->item + 1;
            PUSH(queue, from);
        }
    }
    RELEASE(queue);
}

void points_to_solve(PointsTo *solution, const Graph *graph)
{
    size_t count = graph->nodes.count;
    *solution = (PointsTo){.graph = graph,
                           .sources = NEW(uint32_t, count),
                           .elements = NEW(uint64_t, count),
                           .grids = NEW(uint32_t, count),
                           .traits = NEW(uint8_t, count),
                           .families = partition_new(count)};
    for (int hazard = 0; hazard < HAZARD_COUNT; hazard++) {
        solution->hazards[hazard] = NEW(uint32_t, count);
        solution->ways[hazard] = NEW(uint32_t, count);
    }
    spread_sources(solution);
    EACH(use, graph->uses)
        mark_use(solution, use);
    EACH(read, graph->reads)
        mark_read(solution, read);
    for (size_t i = graph->flows.count; i--;) {
        const GraphFlow *flow = &graph->flows.items[i];
        if (graph->nodes.items[flow->to].flags & NODE_COPY)
            continue;
        mark_flow(solution, flow);
        if (solution->sources[flow->from] != NO_ARRAY)
            partition_join(solution->families, flow->from, flow->to);
    }
    for (int hazard = 0; hazard < HAZARD_COUNT; hazard++)
        carry_back(solution, solution->hazards[hazard], solution->ways[hazard]);
}

void points_to_free(PointsTo *solution)
{
    free(solution->sources);
    free(solution->elements);
    free(solution->grids);
    free(solution->traits);
    free(solution->families);
    for (int hazard = 0; hazard < HAZARD_COUNT; hazard++) {
        free(solution->hazards[hazard]);
        free(solution->ways[hazard]);
    }
    RELEASE(solution->blockers);
}

Blocker hazard_at(const PointsTo *solution, uint32_t node, Hazard hazard)
{
    uint32_t number = solution->hazards[hazard][node];
    return number ? solution->blockers.items[number - 1] : (Blocker){0};
}

/* Real tables hang off descriptors, which are passed as void *, copied, and handed to callbacks:
 *
 *     struct plain { const uint8_t *ink; } detail = {table};
 *     struct set { unsigned (*get)(const void *); const void *detail; } icons = {get, &detail};
 *     unsigned get(const void *d) { return *((const struct twin *)d)->pixels; }
 *     icons.get(icons.detail);
 *
 * A field is one node for all structs of its type, so `table` flows to `ink` and no further. To see
 * that it reaches `pixels`, one must know that the call goes to `get`, and that `d` then points to
 * a `plain` which is read as a `twin`. So each node gets a set of referents: struct types at an
 * offset, pointers, functions, and blocks of untyped memory.
 *
 * 1. Each address that is taken gives its node a referent, and referents follow the flows. Within
 *    a struct variable they are kept apart from those of others (holders.c).
 * 2. Where memory is used as a type that is not the referent's, the two are overlaid (overlay.h).
 * 3. Where a function reaches a call, the arguments flow to its parameters.
 * 4. A referent that reaches unseen code is exposed. Its pointers then leak in turn, and may point
 *    anywhere.
 *
 * Steps 2 to 4 add flows and referents, so all four repeat. A node takes at most MAX_REFERENTS; any
 * more are exposed, and count as unknown. Each pointing crosses each flow once, so it ends, in time
 * linear in the flows. */
#include "tool/flow/referents.h"

#include "tool/flow/solver.h"

enum { MAX_REFERENTS = 200, MAX_HOLDERS = 16, MAX_CARRIERS = 32 };

static void stand_at(Solver *solver, uint32_t unit, Site site)
{
    solver->overlays.cause =
        (Blocker){"a struct or pointer that leads to it is used as another type, or as bytes",
                  &solver->graph->units[unit].summary, site};
}

static unsigned flags_of(const Solver *solver, uint32_t node)
{
    return solver->graph->nodes.items[node].flags;
}

void expose_node(Solver *solver, uint32_t node)
{
    expose(&solver->overlays, node);
}

static void give_up(Solver *solver, Referent referent)
{
    if (referent.kind == TO_BLOCK)
        add_referent(solver, referent.node, unknown_for(referent.node));
    else if (referent.kind > TO_BLOCK)
        expose_node(solver, referent.node);
}

void add_holder(Solver *solver, uint32_t node, uint32_t holder)
{
    add_referent(solver, node, (Referent){TO_HOLDER, holder, 0});
}

static void admit_holder(Solver *solver, Pointing pointing, uint32_t holder)
{
    if (holder == NO_HOLDER || solver->holder_counts[pointing.node] < MAX_HOLDERS) {
        solver->holder_counts[pointing.node]++;
        PUSH(solver->waiting, pointing);
    } else {
        pool_cells(solver, holder);
        add_holder(solver, pointing.node, NO_HOLDER);
    }
}

void add_referent(Solver *solver, uint32_t node, Referent referent)
{
    if (referent.kind == TO_HOLDER && solver->holders.is_pooled[referent.node])
        referent.node = NO_HOLDER;
    /* Whatever is overlaid with an exposed struct is exposed too, so its type no longer matters. */
    if (referent.kind == TO_OBJECT && (flags_of(solver, referent.node) & NODE_EXPOSED))
        referent = unknown_for(referent.node);
    uint32_t *number = name_map_at(&solver->referent_numbers, &referent, sizeof referent);
    if (!*number) {
        PUSH(solver->referents, referent);
        *number = (uint32_t)solver->referents.count;
    }
    Pointing pointing = {node, *number - 1};
    uint32_t identity = referent.kind == TO_UNKNOWN ? 0 : *number;
    if ((*cp_hash_map_at(&solver->known, mix_bits((uint64_t)node << 32 | identity)))++)
        return;
    if (referent.kind != TO_HOLDER && referent.kind != TO_OBJECT)
        add_holder(solver, node, NO_HOLDER);
    if (referent.kind == TO_HOLDER) {
        admit_holder(solver, pointing, referent.node);
    } else if (solver->counts[node] < MAX_REFERENTS || referent.kind < TO_BLOCK) {
        solver->counts[node]++;
        PUSH(solver->waiting, pointing);
    } else {
        solver->overlays.cause.why = "a pointer that leads to it may point to too many things";
        give_up(solver, referent);
        add_referent(solver, node, unknown_for(referent.node));
    }
}

/* The types of a block reach the same node, and are exposed for themselves. */
static void leak(Solver *solver, uint32_t node, Referent referent)
{
    Graph *graph = solver->graph;
    Numbers *exposed = &solver->overlays.exposed;
    size_t first = exposed->count;
    if (referent.kind > TO_BLOCK)
        graph_expose(graph, referent.node, graph_cause(graph, node), exposed);
    for (size_t i = first; referent.kind == TO_FUNCTION && i < exposed->count; i++) {
        GraphNode *part = &graph->nodes.items[exposed->items[i]];
        part->struct_name =
            part->struct_name ? part->struct_name : graph->nodes.items[node].struct_name;
    }
}

void leak_node(Solver *solver, uint32_t node)
{
    if (solver->leaks[node])
        return;
    solver->leaks[node] = true;
    pool_cells(solver, node);
    EACH_LINK(link, solver->pointing, node)
        leak(solver, node, solver->referents.items[link->item]);
}

/* Whether the block's address leaves the function that made it only as its result. */
static bool is_only_returned(const Solver *solver, uint32_t block, uint32_t result)
{
    const Graph *graph = solver->graph;
    uint32_t carriers[MAX_CARRIERS] = {block};
    size_t count = 1;
    for (size_t i = 0; i < count; i++) {
        if (carriers[i] == result)
            continue;
        if ((flags_of(solver, carriers[i]) & (NODE_LOCAL | NODE_SHARED)) != NODE_LOCAL ||
            solver->leaks[carriers[i]])
            return false;
        EACH_LINK(link, graph->leaving, carriers[i]) {
            size_t known = 0;
            while (known < count && carriers[known] != graph->flows.items[link->item].to)
                known++;
            if (known == MAX_CARRIERS)
                return false;
            carriers[known] = graph->flows.items[link->item].to;
            count += known == count;
        }
    }
    return true;
}

static PointerStep linked_step(const Solver *solver, uint32_t unit, PointerStep step)
{
    step.view = step.view ? solver->graph->numbers[unit][step.view] : 0;
    return step;
}

static void cross(Solver *solver, GraphFlow flow, Referent referent)
{
    /* A program's own memcpy does to structs what the library's does. */
    if (flow.flow->is_to_library && !solver->leaks[flow.to])
        return;
    if (flow.flow->to_struct && !solver->holders.is_pooled[flow.to])
        return;
    if (referent.kind == TO_HOLDER) {
        add_holder(solver, flow.to, referent.node);
        return;
    }
    stand_at(solver, flow.unit, flow.flow->site);
    if (solver->leaks[flow.to] && referent.kind > TO_BLOCK)
        graph_note_cause(
            solver->graph, flow.to,
            (Blocker){REACHES_UNSEEN_CODE, solver->overlays.cause.summary, flow.flow->site});
    if (referent.kind == TO_BLOCK && flow.flow->is_return &&
        is_only_returned(solver, referent.node, flow.from))
        referent.node = flow.to;
    if (take_step(solver, &referent, linked_step(solver, flow.unit, flow.flow->step)))
        add_referent(solver, flow.to, referent);
}

static void operate(Solver *solver, const Operation *operation, uint32_t node, Referent referent)
{
    if (referent.kind == TO_HOLDER) {
        if (operation->dereference && operation->dereference->is_copy)
            pool_cells(solver, referent.node);
        return;
    }
    stand_at(solver, operation->unit,
             operation->dereference ? operation->dereference->site
             : operation->copy      ? operation->copy->site
                                    : operation->call->site);
    if (operation->dereference)
        take_step(solver, &referent,
                  linked_step(solver, operation->unit, operation->dereference->step));
    else if (operation->copy)
        apply_copy(solver, node, referent, operation->copy->bytes);
    else
        apply_call(solver, operation, referent);
}

/* The flows that this derives are crossed later, by run. */
static void settle(Solver *solver, Pointing pointing)
{
    Referent referent = solver->referents.items[pointing.referent];
    if (solver->leaks[pointing.node])
        leak(solver, pointing.node, referent);
    EACH_LINK(link, solver->operations_at, pointing.node)
        operate(solver, &solver->operations.items[link->item], pointing.node, referent);
    adjacency_add(&solver->pointing, pointing.node, pointing.referent);
    store_referent(solver, pointing.node, pointing.referent);
    if (referent.kind == TO_HOLDER)
        apply_holder(solver, pointing.node, referent.node);
    const Adjacency *leaving = &solver->graph->leaving;
    for (uint32_t next = pointing.node < leaving->heads.count ? leaving->heads.items[pointing.node]
                                                              : 0;
         next; next = leaving->links.items[next - 1].next)
        cross(solver, solver->graph->flows.items[leaving->links.items[next - 1].item], referent);
}

static void run(Solver *solver)
{
    Numbers *exposed = &solver->overlays.exposed;
    for (size_t crossed = solver->graph->flows.count;;) {
        if (exposed->count) {
            uint32_t node = exposed->items[--exposed->count];
            leak_node(solver, node);
            add_referent(solver, node, unknown_for(node));
        } else if (crossed < solver->graph->flows.count) {
            GraphFlow flow = solver->graph->flows.items[crossed++];
            pool_cells(solver, flow.from);
            EACH_LINK(link, solver->pointing, flow.from)
                cross(solver, flow, solver->referents.items[link->item]);
        } else if (solver->handed.count) {
            Pointing handed = solver->handed.items[--solver->handed.count];
            add_referent(solver, handed.node, solver->referents.items[handed.referent]);
        } else if (solver->waiting.count) {
            settle(solver, solver->waiting.items[--solver->waiting.count]);
        } else if (!apply_stray_writes(solver)) {
            return;
        }
    }
}

void find_referents(Graph *graph)
{
    size_t count = graph->nodes.count;
    Solver solver = {.graph = graph,
                     .counts = NEW(uint16_t, count),
                     .holder_counts = NEW(uint16_t, count),
                     .leaks = NEW(bool, count),
                     .signatures = NEW(Operation, count)};
    start_solver(&solver);
    run(&solver);
    overlays_free(&solver.overlays);
    holders_free(&solver.holders);
    RELEASE(solver.referents);
    RELEASE(solver.waiting);
    RELEASE(solver.handed);
    RELEASE(solver.operations);
    name_map_free(&solver.referent_numbers);
    cp_hash_map_free(&solver.known);
    adjacency_free(&solver.pointing);
    adjacency_free(&solver.operations_at);
    free(solver.counts);
    free(solver.holder_counts);
    free(solver.leaks);
    free(solver.signatures);
}

/* The invariant. An object is exposed if code that we cannot see may have its address. At any time
 * in any run of the program:
 *
 * A. If a node's value points into an object, the node has that object and offset among its
 *    pointees, or it points ANYWHERE and the object is plain, or exposed at that offset.
 * B. If a value passes from one node to another, by whatever way through memory and calls, flows
 *    lead from the one to the other, or from the one to ANYWHERE and from there to the other.
 *
 * B is the result: a table from which no flow leads to ANYWHERE is reached only along flows, and
 * every read of it is known. Each rule keeps both, if they held before the statement ran:
 *
 * MOVE   is a flow. The pointees cross it, moved by its step (A).
 * STORE  adds a flow to a cell at each pointee, and LOAD a flow from there. By A, a store and the
 *        load that sees it have cells with a byte in common. Two such cells flow into each other
 *        if they line up. Any other pointer may be taken apart or made up, so it flows to and from
 *        ANYWHERE (cells.c).
 * COPY   gives the destination each cell of the source, at its new offsets, and a flow to it.
 * CALL   only finds the frame, in which the arguments and the result are stored and loaded. A copy
 *        of the callee does what the callee does, so a call may have its own (helpers.c).
 *
 * Memory at ANYWHERE has no cells: what is stored there flows to ANYWHERE, and what is loaded flows
 * from there. That holds for every object that is plain or exposed. An object is exposed when its
 * address flows to ANYWHERE, and then gets a cell that overlaps all its others. A function is the
 * one exception: who has its address can call it, but cannot see the arguments of other calls.
 * A pointer into a sealed member array that only lies over a number exposes just that array.
 *
 * Nothing is dropped at a limit. Offsets are widened, objects of one type are copied into each
 * other, and at last an object is exposed. So every node has a bounded number of pointees and
 * every object of cells, and the work is linear in the constraints.
 *
 * It assumes that arithmetic keeps a pointer in its object, that a variable index stays in its
 * member array unless the program shows otherwise (offsets.c, scan/measures.h), and that the user
 * is right about private fields. */
#include "tool/flow/solver.h"

#include "core/support/bits.h"
#include "tool/flow/state.h"

enum {
    MAX_MOVED_OFFSETS = 16, /* into one object, across one move */
    MANY_POINTEES = 48,     /* from then on, objects of one type are not told apart */
    MAX_POINTEES = 500
};

enum { UNKNOWN }; /* the pointee ANYWHERE */

static uint32_t flags_of(const Solver *solver, uint32_t node)
{
    return solver->graph->nodes.items[node].flags;
}

static uint32_t number_of(Solver *solver, Pointee pointee)
{
    uint32_t *number = name_map_at(&solver->pointee_numbers, &pointee, sizeof pointee);
    if (!*number) {
        *number = (uint32_t)solver->found.pointees.count;
        PUSH(solver->found.pointees, pointee);
    }
    return *number;
}

static void expose_object(Solver *solver, uint32_t object, Leak leak)
{
    if (!(flags_of(solver, object) & NODE_FUNCTION)) {
        lose_object(solver, object, leak);
    } else if (!solver->found.objects.items[object].is_exposed) {
        solver->found.objects.items[object].is_exposed = true;
        PUSH(solver->graph->leaks, leak);
        leak.blocker.why = leak.blocker.site.file
                               ? leak.blocker.why
                               : "its address is returned to callers that are not known";
        leak = (Leak){leak.blocker, .earlier = (uint32_t)solver->graph->leaks.count - 1};
        add_number_cell(solver, object, FROM_START, EFFECT_SPOILS, leak);
        add_number_cell(solver, object, RESULT_BYTES, EFFECT_LEAKS, leak);
    }
}

/* From now on the first object of its type stands in for it, and each holds what the other does. */
static void pool_object(Solver *solver, uint32_t object)
{
    uint64_t type = solver->graph->nodes.items[object].type;
    const ObjectState *state = &solver->found.objects.items[object];
    if (!type || state->pool || state->is_lost || (flags_of(solver, object) & NODE_FUNCTION))
        return;
    uint32_t *known = cp_hash_map_at(&solver->first_of_type, type);
    uint32_t first = *known = *known ? *known : object;
    if (first == object)
        return;
    solver->found.objects.items[object].pool = first;
    add_mirror(solver, object, (Mirror){FROM_START, FROM_START, first});
    add_mirror(solver, first, (Mirror){FROM_START, FROM_START, object});
}

static void add_pointee(Solver *solver, uint32_t node, uint32_t number, uint32_t lost)
{
    Pointee pointee = solver->found.pointees.items[number];
    uint32_t count = solver->states.items[node].pointees;
    if (count >= MANY_POINTEES)
        pool_object(solver, pointee.object);
    const ObjectState *objects = solver->found.objects.items;
    if (objects[pointee.object].pool && !objects[pointee.object].is_lost) {
        pointee.object = objects[pointee.object].pool;
        number = number_of(solver, pointee);
    }
    if (objects[pointee.object].is_lost) {
        lost = pointee.object;
        number = UNKNOWN;
    }
    if ((*cp_hash_map_at(&solver->known_pointings, pair_key(node, number)))++)
        return;
    if (number != UNKNOWN && count >= MAX_POINTEES) {
        expose_object(
            solver, pointee.object,
            (Leak){.blocker.why = "a pointer that leads to it may point to too many things"});
        add_pointee(solver, node, UNKNOWN, pointee.object);
        return;
    }
    solver->states.items[node].pointees++;
    if (number == UNKNOWN)
        solver->states.items[node].lost = lost;
    PUSH(solver->waiting, (Pointing){node, number});
}

/* A pointer that moves in a cycle would get new offsets without end. */
static Shift widened(Solver *solver, uint32_t flow, Pointee pointee)
{
    Shift shift = pointee.offsets.shift;
    pointee.offsets.shift = (Shift){(int32_t)flow, 0};
    uint32_t count = ++*name_map_at(&solver->moved_offsets, &pointee, sizeof pointee);
    if (count <= MAX_MOVED_OFFSETS)
        return shift;
    return shift_reduce(shift_add(
        shift, 0, magnitude((uint64_t)solver->graph->flows.items[flow].fact->step.shift.start)));
}

static void cross(Solver *solver, uint32_t flow_number, uint32_t number)
{
    Flow flow = solver->graph->flows.items[flow_number];
    Pointee pointee = solver->found.pointees.items[number];
    if (flow.is_echo || (flow.to == ANYWHERE && number == UNKNOWN))
        return;
    if (flow.to == ANYWHERE) {
        Leak leak = solver->graph->leaks.items[flow.leak];
        if (flow.fact && !leak.earlier)
            leak.blocker.why =
                "a struct or pointer that leads to it reaches code that cannot be seen";
        Span array = {0};
        if (leak.is_overlay && find_sealed_array(&pointee.offsets, &array))
            PUSH(solver->exposures, (Exposure){pointee.object, leak, array});
        else
            PUSH(solver->exposures, (Exposure){pointee.object, .leak = leak});
        return;
    }
    if (number != UNKNOWN && is_move(&flow) && flow.fact->step.unit) {
        Step step = step_of_move(solver->graph, &flow);
        pointee.offsets = offsets_after(pointee.offsets, &step);
        pointee.offsets.shift = widened(solver, flow_number, pointee);
        number = number_of(solver, pointee);
    }
    add_pointee(solver, flow.to, number, solver->states.items[flow.from].lost);
}

void add_graph_flow(Solver *solver, Flow flow)
{
    Graph *graph = solver->graph;
    bool is_overlay = flow.to == ANYWHERE && flow.leak && graph->leaks.items[flow.leak].is_overlay;
    uint64_t ends = pair_key(flow.from, is_overlay ? UINT32_MAX : flow.to);
    if (!is_move(&flow) && !(flow.fact && flow.fact->is_from_device) &&
        (flow.from == flow.to || (*cp_hash_map_at(&solver->known_flows, ends))++))
        return;
    uint32_t number = (uint32_t)graph->flows.count;
    PUSH(graph->flows, flow);
    adjacency_add(&graph->leaving, flow.from, number);
    adjacency_add(&graph->entering, flow.to, number);
    EACH_ITEM(pointee, solver->found.pointees_of, flow.from)
        cross(solver, number, pointee);
}

void add_leak(Solver *solver, Flow flow, Leak leak)
{
    flow.to = ANYWHERE;
    flow.leak = (uint32_t)solver->graph->leaks.count;
    PUSH(solver->graph->leaks, leak);
    if (flow.from >= FIRST_NODE)
        add_graph_flow(solver, flow);
}

static Blocker at_constraint(const Solver *solver, const FoundConstraint *found, const char *why)
{
    const Summary *summary = &solver->graph->units[found->unit].summary;
    return (Blocker){found->fact->why ? summary_string(summary, found->fact->why) : why, summary,
                     found->fact->site};
}

static Leak use_as_number(const Solver *solver, const FoundConstraint *found)
{
    return (Leak){.blocker = at_constraint(
                      solver, found,
                      "a struct or pointer that leads to it is used as another type, or as bytes")};
}

/* What exposed the memory says more than where the address was stored in it. */
static Leak store_in_exposed(const Solver *solver, const FoundConstraint *found, uint32_t object,
                             const char *name)
{
    const ObjectState *lost =
        &solver->found.objects
             .items[object == ANYWHERE ? solver->states.items[found->to].lost : object];
    Blocker first = solver->graph->leaks.items[lost->leak].blocker;
    return (Leak){
        first.site.file
            ? first
            : at_constraint(solver, found, "its address is stored where other code can reach it"),
        name, .earlier = first.site.file ? lost->leak : 0};
}

static void apply_access(Solver *solver, const FoundConstraint *found, Pointee pointee)
{
    const Constraint *fact = found->fact;
    bool is_load = fact->kind == CONSTRAINT_LOAD, is_pointer = is_load ? found->to : found->from;
    const GraphNode *named = graph_node(solver->graph, found->unit, fact->field);
    const char *name = named->name;
    uint32_t cell = named->is_private ? solver->graph->numbers[found->unit][fact->field] : 0;
    if (pointee.object != ANYWHERE) {
        Span span = span_at(offsets_after(pointee.offsets, &fact->step), fact->bytes, is_pointer);
        if (is_pointer)
            cell =
                add_pointer_cell(solver, pointee.object, span, cell,
                                 (Leak){at_constraint(solver, found, NULL), .struct_name = name});
        else
            add_number_cell(solver, pointee.object, span, is_load ? EFFECT_LEAKS : EFFECT_BOTH,
                            (Leak){use_as_number(solver, found).blocker, .is_overlay = true});
    }
    Flow flow = {found->from, found->to, fact, .unit = found->unit};
    *(is_load ? &flow.from : &flow.to) = cell ? cell : ANYWHERE;
    if (is_pointer && flow.to == ANYWHERE)
        add_leak(solver, flow, store_in_exposed(solver, found, pointee.object, name));
    else if (is_pointer)
        add_graph_flow(solver, flow);
}

static void apply_copy(Solver *solver, const FoundConstraint *found, Pointee from, Pointee to)
{
    uint32_t bytes = found->fact->bytes;
    Mirror mirror = {span_at(from.offsets, bytes, false), span_at(to.offsets, bytes, false),
                     to.object};
    Leak leak = use_as_number(solver, found);
    /* What is shorter than a pointer may change a part of one. */
    if (bytes < solver->pointer_bytes && to.object != ANYWHERE)
        add_number_cell(solver, to.object, mirror.to, EFFECT_BOTH, leak);
    if (from.object != ANYWHERE && to.object != ANYWHERE)
        add_mirror(solver, from.object, mirror);
    else if (from.object != ANYWHERE)
        add_number_cell(solver, from.object, mirror.from, EFFECT_LEAKS, leak);
    else if (to.object != ANYWHERE)
        add_number_cell(solver, to.object, mirror.to, EFFECT_SPOILS, leak);
}

static void apply_call(Solver *solver, const FoundConstraint *found, Pointee callee)
{
    bool is_function = flags_of(solver, callee.object) & NODE_FUNCTION;
    if (is_function)
        callee.object = function_for_call(solver, callee.object, found);
    add_pointee(solver, found->to, is_function ? number_of(solver, callee) : UNKNOWN, 0);
}

static void apply(Solver *solver, uint32_t constraint, uint32_t node, uint32_t number)
{
    FoundConstraint found = solver->graph->constraints.items[constraint];
    Pointee pointee = solver->found.pointees.items[number];
    if (found.fact->kind == CONSTRAINT_CALL) {
        apply_call(solver, &found, pointee);
    } else if (found.fact->kind != CONSTRAINT_COPY) {
        apply_access(solver, &found, pointee);
    } else if (node == found.from) {
        EACH_ITEM(to, solver->found.pointees_of, found.to)
            apply_copy(solver, &found, pointee, solver->found.pointees.items[to]);
    } else {
        EACH_ITEM(from, solver->found.pointees_of, found.from)
            apply_copy(solver, &found, solver->found.pointees.items[from], pointee);
    }
}

static void watch_pointer(Solver *solver, uint32_t constraint, uint32_t node)
{
    adjacency_add(&solver->constraints_at, node, constraint);
    EACH_ITEM(pointee, solver->found.pointees_of, node)
        apply(solver, constraint, node, pointee);
}

void start_constraint(Solver *solver, uint32_t number)
{
    FoundConstraint found = solver->graph->constraints.items[number];
    ConstraintKind kind = found.fact->kind;
    Flow flow = {found.from, found.to, found.fact, found.unit, .scale = found.scale};
    if (kind == CONSTRAINT_MOVE && found.to == ANYWHERE)
        add_leak(solver, flow, (Leak){.blocker = at_constraint(solver, &found, "it is lost")});
    else if (kind == CONSTRAINT_MOVE)
        add_graph_flow(solver, flow);
    if (kind == CONSTRAINT_STORE || kind == CONSTRAINT_COPY)
        watch_pointer(solver, number, found.to);
    if (kind != CONSTRAINT_MOVE && kind != CONSTRAINT_STORE)
        watch_pointer(solver, number, found.from);
    /* A private field is found by its name, wherever the pointer points. */
    if (graph_node(solver->graph, found.unit, found.fact->field)->is_private)
        apply_access(solver, &found, solver->found.pointees.items[UNKNOWN]);
}

static void start_node(Solver *solver, uint32_t number)
{
    GraphNode node = solver->graph->nodes.items[number];
    Leak named = {.blocker.why = "its address is stored where other code can reach it"};
    bool is_symbol = node.role == ROLE_SYMBOL || node.role == ROLE_LOCAL_SYMBOL;
    if ((node.flags & (NODE_PLAIN | NODE_REPLACED)) || (is_symbol && !(node.flags & NODE_DEFINED)))
        lose_object(solver, number, named);
    if (node.flags & NODE_OBJECT) {
        if ((node.flags & NODE_EXPOSED) || node.is_open)
            expose_object(solver, number, named);
        add_pointee(solver, number,
                    number_of(solver, (Pointee){number, {.shift = {0, node.period}}}), 0);
    } else if ((node.flags & NODE_EXPOSED) && node.role == ROLE_NONE) {
        add_leak(solver, (Flow){.from = number}, named);
        add_graph_flow(solver, (Flow){.from = ANYWHERE, .to = number});
    }
}

uint32_t add_graph_node(Solver *solver, GraphNode node)
{
    PUSH(solver->graph->nodes, node);
    PUSH(solver->states, (NodeState){0});
    PUSH(solver->found.objects, (ObjectState){0});
    uint32_t number = (uint32_t)solver->states.count - 1;
    start_node(solver, number);
    return number;
}

static void settle(Solver *solver, Pointing pointing)
{
    adjacency_add(&solver->found.pointees_of, pointing.node, pointing.pointee);
    EACH_ITEM(flow, solver->graph->leaving, pointing.node)
        cross(solver, flow, pointing.pointee);
    EACH_ITEM(constraint, solver->constraints_at, pointing.node)
        apply(solver, constraint, pointing.node, pointing.pointee);
}

static void start_solver(Solver *solver)
{
    Graph *graph = solver->graph;
    for (size_t unit = 0; unit < graph->unit_count; unit++)
        solver->pointer_bytes = GREATER(solver->pointer_bytes,
                                        graph->units[unit].summary.target.model.pointer_bits / 8);
    size_t nodes = graph->nodes.count, constraints = graph->constraints.count;
    while (solver->states.count < nodes) {
        PUSH(solver->states, (NodeState){0});
        PUSH(solver->found.objects, (ObjectState){0});
    }
    PUSH(solver->found.pointees, (Pointee){.object = ANYWHERE});
    list_helpers(solver);
    /* Backwards, so that the lists of flows come out in source order. */
    for (size_t i = constraints; i--;)
        start_constraint(solver, (uint32_t)i);
    for (uint32_t node = FIRST_NODE; node < nodes; node++)
        start_node(solver, node);
    add_pointee(solver, ELSEWHERE, UNKNOWN, 0);
    add_pointee(solver, ANYWHERE, UNKNOWN, 0);
}

static void solver_free(Solver *solver)
{
    NameMap *names[] = {&solver->pointee_numbers, &solver->cell_numbers, &solver->known_mirrors,
                        &solver->moved_offsets};
    HashMap *hashes[] = {&solver->known_pointings, &solver->known_flows, &solver->first_of_type};
    Adjacency *lists[] = {&solver->constraints_at, &solver->mirrors_of, &solver->bodies};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        name_map_free(names[i]);
    for (size_t i = 0; i < COUNT_OF(hashes); i++)
        cp_hash_map_free(hashes[i]);
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        adjacency_free(lists[i]);
    RELEASE(solver->states);
    RELEASE(solver->mirrors);
    RELEASE(solver->waiting);
    RELEASE(solver->exposures);
}

Solution solve(Graph *graph)
{
    Solver solver = {.graph = graph};
    start_solver(&solver);
    for (;;) {
        if (solver.exposures.count) {
            Exposure next = solver.exposures.items[--solver.exposures.count];
            if (next.array.bytes)
                add_number_cell(&solver, next.object, next.array, EFFECT_BOTH, next.leak);
            else
                expose_object(&solver, next.object, next.leak);
        } else if (solver.settled_cells < solver.found.cells.count) {
            settle_cell(&solver);
        } else if (solver.waiting.count) {
            settle(&solver, solver.waiting.items[--solver.waiting.count]);
        } else {
            break;
        }
    }
    solver_free(&solver);
    return solver.found;
}

void solution_free(Solution *solution)
{
    RELEASE(solution->objects);
    RELEASE(solution->pointees);
    RELEASE(solution->cells);
    adjacency_free(&solution->pointees_of);
    adjacency_free(&solution->cells_of);
    cp_hash_map_free(&solution->copies);
}

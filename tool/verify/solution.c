#include "tool/verify/solution.h"

#include <string.h>

typedef struct {
    const Graph *graph;
    const Solution *solution;
    HashMap flows, moves, pointings; /* to find each */
    HashMap cells;                   /* 1 + the index */
    Adjacency copies;                /* by helper */
    const char *fault;
} Proof;

#define EACH_POINTEE(name, proof, node)                                                            \
    EACH_LINK(name##_link, (proof)->solution->pointees_of, node)                                   \
        for (const Pointee *name = &(proof)->solution->pointees.items[name##_link->item]; name;    \
             name = NULL)

static void require(Proof *proof, bool holds, const char *fault)
{
    if (!holds && !proof->fault)
        proof->fault = fault;
}

static const GraphNode *node_at(const Proof *proof, uint32_t node)
{
    return &proof->graph->nodes.items[node];
}

static const ObjectState *state_of(const Proof *proof, uint32_t object)
{
    return &proof->solution->objects.items[object];
}

static uint64_t pointing_key(uint32_t node, const Pointee *pointee)
{
    return hash_bytes(node, pointee, sizeof *pointee);
}

static uint64_t move_key(uint32_t from, uint32_t to, const Constraint *move, Scale scale)
{
    return hash_bytes(hash_number(pair_key(from, to), pair_key(scale.parameter, scale.bytes)),
                      (const void *)&move, sizeof(const Constraint *));
}

static uint64_t cell_key(uint32_t object, Span span, uint32_t effects, uint32_t field)
{
    return hash_bytes(hash_number(pair_key(object, effects), field), &span, sizeof span);
}

static uint32_t private_field_in(const Proof *proof, const Cell *cell)
{
    return node_at(proof, cell->node)->is_private ? cell->node : 0;
}

static void index_solution(Proof *proof)
{
    const Solution *solution = proof->solution;
    EACH(flow, proof->graph->flows) {
        if (is_move(flow))
            *cp_hash_map_at(&proof->moves,
                            move_key(flow->from, flow->to, flow->fact, flow->scale)) = 1;
        if (!is_move(flow) || flow->to == ANYWHERE)
            *cp_hash_map_at(&proof->flows, pair_key(flow->from, flow->to)) = 1 + flow->is_echo;
    }
    for (uint32_t node = 0; node < proof->graph->nodes.count; node++) {
        EACH_POINTEE(pointee, proof, node)
            *cp_hash_map_at(&proof->pointings, pointing_key(node, pointee)) = 1;
        if (state_of(proof, node)->original)
            adjacency_add(&proof->copies, state_of(proof, node)->original, node);
    }
    EACH(cell, solution->cells)
        *cp_hash_map_at(&proof->cells, cell_key(cell->object, cell->span, cell->effects,
                                                private_field_in(proof, cell))) =
            (uint32_t)(cell - solution->cells.items) + 1;
}

static void require_flow(Proof *proof, uint32_t from, uint32_t to)
{
    const uint32_t *known = cp_hash_map_find(&proof->flows, pair_key(from, to));
    require(proof, from == to || (from < FIRST_NODE && to == ANYWHERE) || (known && *known == 1),
            "a flow is missing");
}

/* Gives its pointer. Memory that is lost needs no cells. */
static uint32_t require_cell(Proof *proof, uint32_t object, Span span, uint32_t effects,
                             uint32_t field)
{
    const uint32_t *known = cp_hash_map_find(&proof->cells, cell_key(object, span, effects, field));
    require(proof, known || object == ANYWHERE || state_of(proof, object)->is_lost,
            "a cell is missing");
    if (field)
        return field;
    return known ? proof->solution->cells.items[*known - 1].node : ANYWHERE;
}

static bool covers(const Offsets *wide, const Offsets *narrow)
{
    return shift_join(wide->shift, narrow->shift).stride == wide->shift.stride &&
           wide->room == narrow->room &&
           memcmp(wide->fences, narrow->fences, sizeof wide->fences) == 0;
}

static bool points_to(const Proof *proof, uint32_t node, Pointee wanted)
{
    if (cp_hash_map_find(&proof->pointings, pointing_key(node, &wanted)))
        return true;
    const ObjectState *state = state_of(proof, wanted.object);
    if (state->is_exposed && points_to(proof, node, (Pointee){.object = ANYWHERE}))
        return true;
    if (state->pool && points_to(proof, node, (Pointee){state->pool, wanted.offsets}))
        return true;
    EACH_POINTEE(pointee, proof, node)
        if (pointee->object == wanted.object && covers(&pointee->offsets, &wanted.offsets))
            return true;
    return false;
}

/* Either all of the object, or the member array that the pointer cannot leave. */
static bool is_given_away(const Proof *proof, const Flow *flow, const Pointee *pointee)
{
    if (pointee->object == ANYWHERE || state_of(proof, pointee->object)->is_exposed)
        return true;
    Span array = {0};
    return proof->graph->leaks.items[flow->leak].is_overlay &&
           find_sealed_array(&pointee->offsets, &array) &&
           cp_hash_map_find(&proof->cells, cell_key(pointee->object, array, EFFECT_BOTH, 0));
}

static void check_flow(Proof *proof, const Flow *flow)
{
    EACH_POINTEE(pointee, proof, flow->is_echo ? NO_POINTER : flow->from) {
        Pointee moved = *pointee;
        Step step = is_move(flow) ? step_of_move(proof->graph, flow) : (Step){0};
        if (moved.object != ANYWHERE && step.unit)
            moved.offsets = offsets_after(moved.offsets, &step);
        if (flow->to != ANYWHERE)
            require(proof, points_to(proof, flow->to, moved), "a pointee has not crossed a flow");
        else
            require(proof, is_given_away(proof, flow, &moved),
                    "what unseen code is given is not exposed");
    }
}

static void require_effects(Proof *proof, const Cell *pointer, uint32_t effects)
{
    if (private_field_in(proof, pointer))
        return;
    if (effects & EFFECT_LEAKS)
        require_flow(proof, pointer->node, ANYWHERE);
    if (effects & EFFECT_SPOILS)
        require_flow(proof, ANYWHERE, pointer->node);
}

static void check_pointer_cell(Proof *proof, const Cell *cell)
{
    EACH_LINK(link, proof->solution->cells_of, cell->object) {
        const Cell *other = &proof->solution->cells.items[link->item];
        if (!spans_overlap(&cell->span, &other->span))
            continue;
        if (!other->effects && spans_line_up(&cell->span, &other->span))
            require_flow(proof, cell->node, other->node);
        else
            require_effects(proof, cell, other->effects ? other->effects : EFFECT_BOTH);
    }
}

static void check_copy(Proof *proof, uint32_t from_object, Span from, uint32_t to_object, Span to)
{
    if (from_object == ANYWHERE)
        require_cell(proof, to_object, to, EFFECT_SPOILS, 0);
    if (to_object == ANYWHERE)
        require_cell(proof, from_object, from, EFFECT_LEAKS, 0);
    EACH_LINK(link, proof->solution->cells_of, to_object == ANYWHERE ? NO_POINTER : from_object) {
        const Cell *cell = &proof->solution->cells.items[link->item];
        if (cell->effects == EFFECT_LEAKS || !spans_overlap(&cell->span, &from))
            continue;
        uint32_t copy = require_cell(proof, to_object, span_after_copy(cell->span, &from, &to),
                                     cell->effects, private_field_in(proof, cell));
        if (!cell->effects)
            require_flow(proof, cell->node, copy);
    }
}

static void check_object(Proof *proof, uint32_t object)
{
    const GraphNode *node = node_at(proof, object);
    const ObjectState *state = state_of(proof, object);
    require(proof, points_to(proof, object, (Pointee){object, {.shift = {0, node->period}}}),
            "an object is not its own pointee");
    require(proof,
            state->is_lost || !((node->flags & NODE_PLAIN) ||
                                (state->is_exposed && !(node->flags & NODE_FUNCTION))),
            "exposed memory is still trusted");
    if (state->is_lost && !(node->flags & NODE_PLAIN))
        require(proof,
                cp_hash_map_find(&proof->cells, cell_key(object, EVERY_BYTE, EFFECT_BOTH, 0)),
                "exposed memory keeps its pointers");
    if (state->is_exposed) {
        require_cell(proof, object, FROM_START, EFFECT_SPOILS, 0);
        require_cell(proof, object, RESULT_BYTES, EFFECT_LEAKS, 0);
    }
    if (state->pool) {
        check_copy(proof, object, FROM_START, state->pool, FROM_START);
        check_copy(proof, state->pool, FROM_START, object, FROM_START);
    }
}

static void check_access(Proof *proof, const Constraint *access, uint32_t from, uint32_t to,
                         uint32_t field)
{
    bool is_load = access->kind == CONSTRAINT_LOAD;
    uint32_t value = is_load ? to : from, for_number = is_load ? EFFECT_LEAKS : EFFECT_BOTH;
    EACH_POINTEE(pointee, proof, is_load ? from : to) {
        Span span = span_at(offsets_after(pointee->offsets, &access->step), access->bytes, value);
        uint32_t cell = require_cell(proof, pointee->object, span, value ? 0 : for_number, field);
        if (value)
            require_flow(proof, is_load ? cell : value, is_load ? value : cell);
    }
}

static void check_call(Proof *proof, uint32_t callee, uint32_t frame, Scale scale)
{
    EACH_POINTEE(function, proof, callee) {
        bool is_function = node_at(proof, function->object)->flags & NODE_FUNCTION;
        bool is_called =
            points_to(proof, frame, is_function ? *function : (Pointee){.object = ANYWHERE});
        EACH_POINTEE(copy, proof, is_called ? NO_POINTER : frame)
            is_called |= state_of(proof, copy->object)->original == function->object &&
                         memcmp(&state_of(proof, copy->object)->scale, &scale, sizeof scale) == 0;
        require(proof, is_called, "a call does not reach a function");
    }
}

/* The node in a helper's copy, or with NO_POINTER in the function itself. */
static uint32_t node_in(Proof *proof, uint32_t copy, uint32_t node)
{
    const uint32_t *own = cp_hash_map_find(&proof->solution->copies, pair_key(copy, node));
    if (!own)
        return node;
    require(proof,
            *own == copy || (node_at(proof, node)->flags & NODE_OBJECT) ||
                cp_hash_map_find(&proof->flows, pair_key(*own, node)),
            "a helper does not see what its copy holds");
    return *own;
}

static void check_constraint(Proof *proof, const Constraint *fact, const uint32_t *numbers,
                             uint32_t copy)
{
    uint32_t from = node_in(proof, copy, numbers[fact->from]),
             to = node_in(proof, copy, numbers[fact->to]), field = numbers[fact->field];
    if (fact->kind == CONSTRAINT_MOVE) {
        require(
            proof,
            cp_hash_map_find(&proof->moves, move_key(from, to, fact, state_of(proof, copy)->scale)),
            "a move is missing");
    } else if (fact->kind == CONSTRAINT_CALL) {
        check_call(proof, from, to, fact->scale);
    } else if (fact->kind != CONSTRAINT_COPY) {
        check_access(proof, fact, from, to, node_at(proof, field)->is_private ? field : 0);
    } else {
        EACH_POINTEE(source, proof, from)
            EACH_POINTEE(destination, proof, to)
                check_copy(proof, source->object, span_at(source->offsets, fact->bytes, false),
                           destination->object, span_at(destination->offsets, fact->bytes, false));
    }
}

static bool may_hold(const Proof *proof, Condition when, uint32_t from)
{
    const Assumptions *assumed = &proof->graph->assumed;
    if (when == IF_PROVIDED)
        return node_at(proof, from)->flags & (NODE_DEFINED | NODE_REPLACED);
    return when == IF_UNLINKED ? !assumed->has_all_callers
                               : when == ALWAYS || assumed->spans_configurations;
}

/* By what this one file says of the node, and by whether any file defines it. */
static void check_node(Proof *proof, const Node *own, uint32_t node)
{
    const Assumptions *assumed = &proof->graph->assumed;
    const GraphNode *linked = node_at(proof, node);
    bool is_symbol = own->key.role == ROLE_SYMBOL || own->key.role == ROLE_LOCAL_SYMBOL;
    bool is_closed =
        own->flags & NODE_FUNCTION ? assumed->has_all_callers : assumed->is_whole_program;
    bool is_named = (own->flags & NODE_EXPOSED) || (own->key.role == ROLE_SYMBOL && !is_closed);
    bool is_foreign = (own->flags & (NODE_REPLACED | NODE_WEAK)) ||
                      (is_symbol && !(linked->flags & NODE_DEFINED)) ||
                      (own->type && own->type != linked->type);
    require(proof, linked->is_live || !is_symbol || !(own->flags & (NODE_EXPOSED | NODE_ROOT)),
            "a root is taken for dead");
    if (linked->flags & NODE_OBJECT) {
        require(proof, state_of(proof, node)->is_lost || !is_foreign, "unseen memory is trusted");
        require(proof, state_of(proof, node)->is_exposed || !is_named,
                "what unseen code names is not exposed");
    } else if (is_named && own->key.role == ROLE_NONE) {
        require_flow(proof, node, ANYWHERE);
        require_flow(proof, ANYWHERE, node);
    }
}

static void check_unit(Proof *proof, size_t unit)
{
    const Summary *summary = &proof->graph->units[unit].summary;
    const uint32_t *numbers = proof->graph->numbers[unit];
    for (NodeId node = FIRST_NODE; node < summary->nodes.count; node++)
        check_node(proof, &summary->nodes.items[node], numbers[node]);
    EACH(reference, summary->references)
        require(proof,
                node_at(proof, numbers[reference->to])->is_live ||
                    !node_at(proof, numbers[reference->from])->is_live,
                "what live code names is taken for dead");
    EACH(fact, summary->constraints) {
        uint32_t owner = numbers[fact->owner];
        if (!node_at(proof, owner)->is_live || !may_hold(proof, fact->when, numbers[fact->from]))
            continue;
        check_constraint(proof, fact, numbers, NO_POINTER);
        EACH_LINK(copy, proof->copies, owner)
            check_constraint(proof, fact, numbers, copy->item);
    }
}

const char *check_solution(const Graph *graph, const Solution *solution)
{
    Proof proof = {graph, .solution = solution};
    index_solution(&proof);
    Pointee unknown = {.object = ANYWHERE};
    require(&proof,
            node_at(&proof, NO_POINTER)->is_live && points_to(&proof, ELSEWHERE, unknown) &&
                points_to(&proof, ANYWHERE, unknown),
            "the first nodes are wrong");
    for (size_t unit = 0; unit < graph->unit_count; unit++)
        check_unit(&proof, unit);
    for (uint32_t node = FIRST_NODE; node < graph->nodes.count; node++)
        if (graph->nodes.items[node].flags & NODE_OBJECT)
            check_object(&proof, node);
    EACH(flow, graph->flows)
        check_flow(&proof, flow);
    EACH(cell, solution->cells)
        if (!cell->effects)
            check_pointer_cell(&proof, cell);
    HashMap *maps[] = {&proof.flows, &proof.moves, &proof.pointings, &proof.cells};
    for (size_t i = 0; i < COUNT_OF(maps); i++)
        cp_hash_map_free(maps[i]);
    adjacency_free(&proof.copies);
    return proof.fault;
}

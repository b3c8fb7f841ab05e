/* What reading, moving, copying and calling through a pointer do to one referent.
 *
 * Two things are assumed of C programs. A pointer into a member array stays in that array, unless
 * it is moved back by a constant or used as a type that the array does not hold. And two structs of
 * one type never overlap in part. */
#include "tool/flow/solver.h"

enum { MAX_COPIED_REFERENTS = 24 };

static const Layouts *layouts_of(const Solver *solver)
{
    return &solver->overlays.layouts;
}

static bool is_in_array(Referent referent)
{
    return referent.offset == IN_MEMBER_ARRAY || referent.offset == IN_MEMBER_BYTES;
}

static void move(const Solver *solver, Referent *referent, uint32_t stride, int64_t offset)
{
    if (referent->kind == TO_BLOCK && (stride || offset))
        referent->offset = SOMEWHERE;
    if (referent->kind != TO_OBJECT)
        return;
    int64_t size = size_of(layouts_of(solver), referent->node);
    if (is_in_array(*referent) ? offset < 0 : stride % size != 0)
        referent->offset = SOMEWHERE;
    else if (referent->offset >= 0) /* It may be one of an array, so the next comes after it. */
        referent->offset = (int32_t)(((referent->offset + offset) % size + size) % size);
}

static void use_as_bytes(Solver *solver, Referent referent, uint32_t bytes)
{
    if (referent.kind != TO_OBJECT || is_in_array(referent))
        return;
    if (referent.offset == SOMEWHERE)
        expose_node(solver, referent.node);
    else
        overlay_with_bytes(&solver->overlays, (Stretch){referent.node, referent.offset, bytes});
}

/* False if the referent is only a part of the view, as after container_of. What is around it is
 * then a referent too. */
static bool view_object(Solver *solver, Referent referent, uint32_t view)
{
    const Layouts *layouts = layouts_of(solver);
    bool is_struct = solver->graph->nodes.items[view].flags & NODE_TYPE;
    if (referent.offset >= 0 ? has_part_at(layouts, referent.node, referent.offset, view)
                             : referent.offset == IN_MEMBER_ARRAY &&
                                   (!is_struct || has_part(layouts, referent.node, view)))
        return true;
    if (is_struct && referent.node != view && has_part(layouts, view, referent.node) &&
        (referent.offset != 0 || has_part_at(layouts, view, 0, referent.node)))
        return false;
    if (referent.offset >= 0) {
        int64_t size = size_of(layouts, view);
        overlay(&solver->overlays, (Stretch){referent.node, referent.offset, size},
                (Stretch){view, 0, size});
    } else {
        expose_node(solver, referent.node);
        expose_node(solver, view);
    }
    return true;
}

static void blame_unknown(Solver *solver, Referent unknown)
{
    Blocker first = graph_cause(solver->graph, unknown.node);
    solver->overlays.cause.why =
        "a struct that leads to it is used through a pointer that may come from unseen code";
    solver->overlays.cause = first.why ? first : solver->overlays.cause;
}

static bool view_as(Solver *solver, Referent *referent, uint32_t view)
{
    if (referent->kind == TO_OBJECT) {
        if (referent->node == view && referent->offset < 0)
            referent->offset = 0;
        return view_object(solver, *referent, view);
    }
    if (referent->kind != TO_BLOCK) {
        if (referent->kind == TO_UNKNOWN)
            blame_unknown(solver, *referent);
        expose_node(solver, view);
        return true;
    }
    /* From now on, every pointer to the block also points to that type. */
    add_referent(solver, referent->node, (Referent){TO_OBJECT, view, referent->offset});
    return false;
}

bool take_step(Solver *solver, Referent *referent, PointerStep step)
{
    /* Stepping over whole elements of a block does not change what lies at its start. */
    bool walks_block = referent->kind == TO_BLOCK && step.view && step.bytes &&
                       step.offset % (int64_t)step.bytes == 0 && step.stride % step.bytes == 0;
    if (!walks_block)
        move(solver, referent, step.stride, step.offset);
    if (step.bytes && step.view && !view_as(solver, referent, step.view))
        return false;
    if (step.bytes && !step.view)
        use_as_bytes(solver, *referent, step.bytes);
    move(solver, referent, 0, step.member_offset);
    if (step.enters && referent->kind == TO_OBJECT)
        referent->offset = step.enters;
    if (step.enters && referent->kind == TO_BLOCK)
        referent->offset = SOMEWHERE;
    return true;
}

static void copy_objects(Solver *solver, Referent a, Referent b, uint32_t bytes)
{
    uint32_t size = size_of(layouts_of(solver), a.node);
    bool are_alike = size == size_of(layouts_of(solver), b.node);
    if (a.offset == SOMEWHERE || b.offset == SOMEWHERE || (bytes == ANY_BYTES && !are_alike)) {
        expose_node(solver, a.node);
        expose_node(solver, b.node);
        return;
    }
    int64_t compared = are_alike
                           ? LESSER(bytes, size + (uint64_t)layouts_of(solver)->pointer_bytes *
                                                      (a.offset != b.offset))
                           : bytes;
    overlay(&solver->overlays, (Stretch){a.node, a.offset, compared},
            (Stretch){b.node, b.offset, compared});
}

static void copy_between(Solver *solver, Referent object, Referent other, uint32_t bytes)
{
    if (object.kind != TO_OBJECT || is_in_array(object) || is_in_array(other))
        return;
    if (other.kind == TO_OBJECT)
        copy_objects(solver, object, other, bytes);
    else if (other.kind == TO_BLOCK)
        add_referent(
            solver, other.node,
            (Referent){TO_OBJECT, object.node, other.offset == 0 ? object.offset : SOMEWHERE});
    else
        use_as_bytes(solver, object, bytes);
}

void apply_copy(Solver *solver, uint32_t node, Referent referent, uint32_t bytes)
{
    size_t count = 0;
    /* A copy within one object, or from one of a type to another, at unknown places. */
    if (referent.offset == SOMEWHERE)
        use_as_bytes(solver, referent, bytes);
    EACH_LINK(link, solver->pointing, node) {
        Referent earlier = solver->referents.items[link->item];
        if (earlier.kind == TO_HOLDER)
            continue;
        if (++count > MAX_COPIED_REFERENTS) {
            add_referent(solver, node, (Referent){TO_UNKNOWN, 0, 0});
            if (referent.kind >= TO_BLOCK)
                break;
        }
        copy_between(solver, referent, earlier, bytes);
        if (referent.kind != TO_OBJECT)
            copy_between(solver, earlier, referent, bytes);
    }
    if (count > MAX_COPIED_REFERENTS)
        use_as_bytes(solver, referent, bytes);
}

static uint32_t operand(const Solver *solver, const Operation *signature, uint32_t position)
{
    const Summary *summary = &solver->graph->units[signature->unit].summary;
    NodeId node = position < signature->call->operands.count
                      ? summary->operands.items[signature->call->operands.first + position]
                      : NO_POINTER;
    return node ? solver->graph->numbers[signature->unit][node] : 0;
}

static void call_unknown(Solver *solver, const Operation *call)
{
    solver->overlays.cause.why =
        "what leads to it is passed through a pointer to a function that is not known";
    for (uint32_t i = 0; i < call->call->operands.count; i++) {
        uint32_t node = operand(solver, call, i);
        uint32_t *flags = &solver->graph->nodes.items[node].flags;
        if (*flags & NODE_ARGUMENT) {
            *flags |= NODE_LEAKS;
            graph_note_cause(solver->graph, node, solver->overlays.cause);
            leak_node(solver, node);
        } else if (node) {
            expose_node(solver, node);
        }
    }
}

static void call_known(Solver *solver, const Operation *call, const Operation *function)
{
    Allocation allocation = function->call->allocation;
    uint32_t result = operand(solver, call, 0), first = operand(solver, call, 1);
    for (uint32_t i = 1; i < call->call->operands.count; i++)
        if (operand(solver, call, i) && operand(solver, function, i))
            derive_flow(&solver->overlays, operand(solver, call, i), operand(solver, function, i),
                        false);
    /* A table that goes to free or realloc must stay where it is. */
    if (first && allocation >= ALLOCATES_AGAIN)
        solver->graph->nodes.items[first].flags |= NODE_LEAKS;
    if (!result)
        return;
    if (allocation == ALLOCATES_NOT && operand(solver, function, 0))
        derive_flow(&solver->overlays, operand(solver, function, 0), result, true);
    if (allocation == ALLOCATES_AGAIN && first)
        derive_flow(&solver->overlays, first, result, false);
    if (allocation == ALLOCATES_FRESH || allocation == ALLOCATES_AGAIN) {
        solver->graph->nodes.items[result].flags |= NODE_OTHER;
        add_referent(solver, result, (Referent){TO_BLOCK, result, 0});
    }
}

void apply_call(Solver *solver, const Operation *call, Referent callee)
{
    const Operation *function = &solver->signatures[callee.node];
    if (callee.kind == TO_FUNCTION && function->call->shape == call->call->shape) {
        call_known(solver, call, function);
        return;
    }
    if (callee.kind == TO_FUNCTION)
        expose_node(solver, callee.node);
    call_unknown(solver, call);
}

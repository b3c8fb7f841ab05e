/* What the analysis in referents.c starts from: the operations, addresses and escapes in live code.
 */
#include "tool/flow/solver.h"

static void add_operation(Solver *solver, NodeId node, NodeId owner, Operation operation)
{
    if (!graph_node(solver->graph, operation.unit, owner)->is_live)
        return;
    adjacency_add(&solver->operations_at, solver->graph->numbers[operation.unit][node],
                  (uint32_t)solver->operations.count);
    PUSH(solver->operations, operation);
}

static void add_operations(Solver *solver, uint32_t unit)
{
    const Summary *summary = &solver->graph->units[unit].summary;
    EACH(dereference, summary->dereferences)
        add_operation(solver, dereference->pointer, dereference->owner,
                      (Operation){unit, .dereference = dereference});
    EACH(copy, summary->copies)
        add_operation(solver, copy->node, copy->owner, (Operation){unit, .copy = copy});
    EACH(signature, summary->signatures) {
        if (signature->is_call)
            add_operation(solver, signature->node, signature->owner,
                          (Operation){unit, .call = signature});
        else
            solver->signatures[solver->graph->numbers[unit][signature->node]] =
                (Operation){unit, .call = signature};
    }
}

static void add_origins(Solver *solver, uint32_t unit, bool *has_origin)
{
    const uint32_t *numbers = solver->graph->numbers[unit];
    EACH(origin, solver->graph->units[unit].summary.origins) {
        uint32_t node = numbers[origin->node], target = numbers[origin->target];
        has_origin[node] = true;
        if (!graph_node(solver->graph, unit, origin->owner)->is_live)
            continue;
        add_holder(solver, node, origin->holder ? numbers[origin->holder] : NO_HOLDER);
        if (target == node)
            add_referent(solver, node, (Referent){TO_BLOCK, node, 0});
        else if (solver->signatures[target].call)
            add_referent(solver, node, (Referent){TO_FUNCTION, target, 0});
        else
            add_referent(solver, node,
                         (Referent){TO_OBJECT, target,
                                    origin->offset < 0
                                        ? origin->offset
                                        : (int32_t)((uint32_t)origin->offset %
                                                    size_of(&solver->overlays.layouts, target))});
    }
}

static void add_first_referents(Solver *solver)
{
    const Graph *graph = solver->graph;
    bool *has_origin = NEW(bool, graph->nodes.count);
    for (uint32_t unit = 0; unit < graph->unit_count; unit++)
        add_origins(solver, unit, has_origin);
    for (uint32_t node = 0; node < graph->nodes.count; node++) {
        unsigned flags = graph->nodes.items[node].flags;
        bool is_plain_array = (flags & NODE_ARRAY) && !has_origin[node];
        if ((flags & NODE_LEAKS) || ((flags & NODE_ARRAY) && graph->nodes.items[node].is_open))
            leak_node(solver, node);
        if (flags & NODE_HOLDER)
            add_holder(solver, node, node);
        if (flags & NODE_FOREIGN)
            add_referent(solver, node, unknown_for(node));
        if ((flags & (NODE_PLAIN | NODE_IN_BYTES)) || is_plain_array)
            add_referent(solver, node, (Referent){TO_BYTES, 0, 0});
    }
    EACH(use, graph->uses) {
        if (use->fact->kind != USE_ESCAPE && use->fact->kind != USE_INTEGER)
            continue;
        leak_node(solver, use->node);
        graph_note_cause(
            solver->graph, use->node,
            (Blocker){REACHES_UNSEEN_CODE, &graph->units[use->unit].summary, use->fact->site});
    }
    free(has_origin);
}

void start_solver(Solver *solver)
{
    overlays_start(&solver->overlays, solver->graph);
    holders_start(solver);
    for (uint32_t unit = 0; unit < solver->graph->unit_count; unit++)
        add_operations(solver, unit);
    add_first_referents(solver);
}

/* A small function that handles `void *` serves callers who have nothing else in common:
 *
 *     void *grow(void *block, size_t bytes) { return realloc(block, bytes); }
 *
 * With one node for `block`, each caller would seem to get the others' memory. So each call gets a
 * copy of the function's constraints, with its own frame, variables and blocks. Its reads and uses
 * are not copied, since one rewrite must serve all calls: the tables in each copy echo in the
 * original. */
#include "tool/flow/state.h"

enum {
    MAX_HELPER_CONSTRAINTS = 60,
    MAX_DEPTH = 5,
    COPIES_PER_CONSTRAINT = 4,
    LEAST_COPIES = 20000
};

void list_helpers(Solver *solver)
{
    const Graph *graph = solver->graph;
    solver->copy_budget = LEAST_COPIES + COPIES_PER_CONSTRAINT * graph->constraints.count;
    EACH(found, graph->constraints) {
        uint32_t owner = graph->numbers[found->unit][found->fact->owner];
        if (graph->nodes.items[owner].flags & NODE_HELPER)
            adjacency_add(&solver->bodies, owner, (uint32_t)(found - graph->constraints.items));
    }
}

static uint32_t copy_of(Solver *solver, uint32_t frame, uint32_t node)
{
    const uint32_t *known = cp_hash_map_find(&solver->found.copies, pair_key(frame, node));
    GraphNode original = solver->graph->nodes.items[node];
    if (known || !(original.flags & NODE_LOCAL))
        return known ? *known : node;
    uint32_t copy = add_graph_node(solver, original);
    *cp_hash_map_at(&solver->found.copies, pair_key(frame, node)) = copy;
    if (!(original.flags & NODE_OBJECT))
        add_graph_flow(solver, (Flow){copy, node, .is_echo = true});
    return copy;
}

uint32_t function_for_call(Solver *solver, uint32_t function, const FoundConstraint *call)
{
    Graph *graph = solver->graph;
    size_t size = 0;
    for (const AdjacencyLink *link = adjacency_first(&solver->bodies, function);
         link && size <= MAX_HELPER_CONSTRAINTS; link = adjacency_link(&solver->bodies, link->next))
        size++;
    if (!size || size > LESSER(MAX_HELPER_CONSTRAINTS, solver->copy_budget) ||
        call->depth == MAX_DEPTH || solver->found.objects.items[function].is_lost)
        return function;
    solver->copy_budget -= size;
    uint32_t frame = add_graph_node(solver, (GraphNode){.name = graph->nodes.items[function].name,
                                                        .flags = NODE_OBJECT | NODE_FUNCTION});
    solver->found.objects.items[frame].original = function;
    solver->found.objects.items[frame].scale = call->fact->scale;
    *cp_hash_map_at(&solver->found.copies, pair_key(frame, function)) = frame;
    size_t first = graph->constraints.count;
    EACH_LINK(link, solver->bodies, function) {
        FoundConstraint copy = graph->constraints.items[link->item];
        copy.from = copy_of(solver, frame, copy.from);
        copy.to = copy_of(solver, frame, copy.to);
        copy.depth = call->depth + 1;
        copy.scale = call->fact->scale;
        PUSH(graph->constraints, copy);
    }
    for (size_t i = 0; i < size; i++)
        start_constraint(solver, (uint32_t)(first + i));
    return frame;
}

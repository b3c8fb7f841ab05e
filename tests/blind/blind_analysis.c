/* Linked into a copy of constpack, in which the part of the analysis that CONSTPACK_FAULT names
 * does nothing. It shows what the second check catches alone. */
#include "tool/flow/hazards.h"
#include "tool/flow/shapes.h"
#include "tool/flow/state.h"
#include "tool/scan/walk/loads.h"
#include "tool/scan/walk/memory.h"

#include <string.h>

static bool fails(const char *part)
{
    const char *fault = getenv("CONSTPACK_FAULT");
    return fault && strcmp(fault, part) == 0;
}

/* The linker's --wrap gives these their names. */
#define WRAP(type, name, ...)                                                                      \
    type real_##name(__VA_ARGS__) __asm__("__real_" #name);                                        \
    type blind_##name(__VA_ARGS__) __asm__("__wrap_" #name);                                       \
    type blind_##name(__VA_ARGS__)

WRAP(Blocker, hazard_at, const Hazards *hazards, uint32_t node, Hazard hazard)
{
    bool is_missed = fails("hazards") && (hazard == HAZARD_ESCAPE || hazard == HAZARD_MEMORY);
    return is_missed ? (Blocker){0} : real_hazard_at(hazards, node, hazard);
}

WRAP(void, find_reach, Graph *graph)
{
    real_find_reach(graph);
    EACH(node, graph->nodes)
        if (fails("liveness") && node->name && strcmp(node->name, "f") == 0)
            node->is_live = false;
}

WRAP(void, lose_object, Solver *solver, uint32_t object, Leak leak)
{
    if (!fails("exposure") || (solver->graph->nodes.items[object].flags & NODE_PLAIN))
        real_lose_object(solver, object, leak);
}

WRAP(void, add_graph_flow, Solver *solver, Flow flow)
{
    if (!fails(flow.is_echo ? "echoes" : "overlaps"))
        real_add_graph_flow(solver, flow);
}

WRAP(void, add_number_cell, Solver *solver, uint32_t object, Span span, Effect effects, Leak leak)
{
    if (!fails("numbers"))
        real_add_number_cell(solver, object, span, effects, leak);
}

WRAP(void, add_mirror, Solver *solver, uint32_t from_object, Mirror mirror)
{
    if (!fails("copies"))
        real_add_mirror(solver, from_object, mirror);
}

WRAP(void, add_escape, Scanner *scanner, NodeId node, const char *why, const Syntax *at)
{
    if (!fails("escapes"))
        real_add_escape(scanner, node, why, at);
}

WRAP(void, add_move, Scanner *scanner, NodeId from, NodeId to, const Syntax *at)
{
    if (!fails("moves"))
        real_add_move(scanner, from, to, at);
}

WRAP(void, store, Scanner *scanner, Location location, CXType type, NodeId value, const Syntax *at)
{
    if (!fails("stores"))
        real_store(scanner, location, type, value, at);
}

WRAP(void, note_read, Scanner *scanner, const Place *place, const Syntax *at)
{
    if (!fails("reads") || place->name_use)
        real_note_read(scanner, place, at);
}

WRAP(ReadShape, shape_of_read, const FoundRead *read, const Array *array)
{
    ReadShape shape = real_shape_of_read(read, array);
    if (fails("shapes") && shape.is_view)
        shape.period = read->fact->element_bytes;
    return shape;
}

/* The memory of objects. It has no types, only the cells that constraints use: pointers, and bytes
 * that are used as anything else. What follows from a cast, a union or a copy is what follows when
 * two cells overlap. */
#include "tool/flow/state.h"

#include <stddef.h>

enum { MAX_CELLS = 1000 };

static bool is_private(const Solver *solver, const Cell *cell)
{
    return solver->graph->nodes.items[cell->node].is_private;
}

static void apply_effects(Solver *solver, const Cell *pointer, Effect effects, Leak leak)
{
    if (is_private(solver, pointer))
        return;
    leak.struct_name = pointer->leak.struct_name;
    if (effects & EFFECT_LEAKS)
        add_leak(solver, (Flow){.from = pointer->node}, leak);
    if (effects & EFFECT_SPOILS)
        add_graph_flow(solver, (Flow){.from = ANYWHERE, .to = pointer->node});
}

static void overlay(Solver *solver, Cell a, Cell b)
{
    Leak askew = a.leak;
    askew.blocker.why = "a pointer that leads to it may lie partly over another";
    if (a.effects || b.effects) {
        const Cell *number = a.effects ? &a : &b;
        apply_effects(solver, a.effects ? &b : &a, number->effects, number->leak);
    } else if (spans_line_up(&a.span, &b.span)) {
        add_graph_flow(solver, (Flow){.from = a.node, .to = b.node});
        add_graph_flow(solver, (Flow){.from = b.node, .to = a.node});
    } else {
        apply_effects(solver, &a, EFFECT_BOTH, askew);
        apply_effects(solver, &b, EFFECT_BOTH, askew);
    }
}

/* Two cells are the same if they agree in all that comes before the leak. */
enum { KEY_BYTES = offsetof(Cell, node) + sizeof(uint32_t) };

static uint32_t add_new_cell(Solver *solver, Cell cell)
{
    uint32_t number = (uint32_t)solver->found.cells.count;
    *name_map_at(&solver->cell_numbers, &cell, KEY_BYTES) = number + 1;
    if (!cell.effects && !cell.node)
        cell.node = add_graph_node(solver, (GraphNode){.holder = cell.object});
    PUSH(solver->found.cells, cell);
    adjacency_add(&solver->found.cells_of, cell.object, number);
    EACH_ITEM(other, solver->found.cells_of, cell.object) {
        const Cell *old = &solver->found.cells.items[other];
        if (!(cell.effects && old->effects) && spans_overlap(&cell.span, &old->span))
            overlay(solver, cell, *old);
    }
    return cell.node;
}

void lose_object(Solver *solver, uint32_t object, Leak leak)
{
    ObjectState *state = &solver->found.objects.items[object];
    if (state->is_lost)
        return;
    state->is_exposed = state->is_lost = true;
    state->leak = (uint32_t)solver->graph->leaks.count;
    PUSH(solver->graph->leaks, leak);
    Cell all = {object, EVERY_BYTE, EFFECT_BOTH, 0, {leak.blocker, .earlier = state->leak}};
    if (!(solver->graph->nodes.items[object].flags & NODE_PLAIN))
        add_new_cell(solver, all);
}

/* Gives the node of its pointer, which is ANYWHERE in memory that is lost. */
static uint32_t add_cell(Solver *solver, Cell cell)
{
    uint32_t known = name_map_get(&solver->cell_numbers, &cell, KEY_BYTES);
    if (known)
        return solver->found.cells.items[known - 1].node;
    if (solver->states.items[cell.object].cells++ == MAX_CELLS)
        lose_object(solver, cell.object,
                    (Leak){.blocker.why = "memory that leads to it is used in too many ways"});
    if (solver->found.objects.items[cell.object].is_lost)
        return cell.node ? cell.node : ANYWHERE;
    return add_new_cell(solver, cell);
}

uint32_t add_pointer_cell(Solver *solver, uint32_t object, Span span, uint32_t field, Leak leak)
{
    return add_cell(solver, (Cell){object, span, 0, field, leak});
}

void add_number_cell(Solver *solver, uint32_t object, Span span, Effect effects, Leak leak)
{
    add_cell(solver, (Cell){object, span, effects, 0, leak});
}

/* Bytes that are only read as a number say nothing of their copy. */
static void reflect(Solver *solver, Cell cell, Mirror mirror)
{
    if (cell.effects == EFFECT_LEAKS || !spans_overlap(&cell.span, &mirror.from))
        return;
    Cell copy = cell;
    copy.object = mirror.to_object;
    copy.span = span_after_copy(cell.span, &mirror.from, &mirror.to);
    copy.node = is_private(solver, &cell) ? cell.node : 0;
    uint32_t node = add_cell(solver, copy);
    uint32_t earlier = solver->found.objects.items[copy.object].leak;
    if (!cell.effects && node == ANYWHERE)
        apply_effects(solver, &cell, EFFECT_LEAKS,
                      (Leak){solver->graph->leaks.items[earlier].blocker, .earlier = earlier});
    else if (!cell.effects)
        add_graph_flow(solver, (Flow){.from = cell.node, .to = node});
}

void add_mirror(Solver *solver, uint32_t from_object, Mirror mirror)
{
    struct {
        uint32_t from_object;
        Mirror mirror;
    } key = {from_object, mirror};
    if ((*name_map_at(&solver->known_mirrors, &key, sizeof key))++)
        return;
    adjacency_add(&solver->mirrors_of, from_object, (uint32_t)solver->mirrors.count);
    PUSH(solver->mirrors, mirror);
    EACH_ITEM(cell, solver->found.cells_of, from_object)
        if (cell < solver->settled_cells)
            reflect(solver, solver->found.cells.items[cell], mirror);
}

void settle_cell(Solver *solver)
{
    Cell cell = solver->found.cells.items[solver->settled_cells++];
    EACH_ITEM(mirror, solver->mirrors_of, cell.object)
        reflect(solver, cell, solver->mirrors.items[mirror]);
}

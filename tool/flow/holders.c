/* Two variables of one struct type often hold unlike things:
 *
 *     struct stream packer = {.state = &deflating}, unpacker = {.state = &inflating};
 *
 * With one node for `state`, each state would seem to be used as the other. So a variable is a
 * holder, which follows the flows as a referent does, and has a cell for each field.
 *
 * 1. A write through a pointer goes to the cell of each holder that the pointer has. For other
 *    memory, such as the heap, it goes to the field's own node.
 * 2. A read takes the cells of the pointer's holders, and the field's own node.
 * 3. A field that is reached in any other way is pooled: its cells flow into its own node. So is a
 *    holder that is copied whole, or that is one too many for some pointer.
 *
 * Only referents are kept apart. Tables still flow through the one node of each field. */
#include "tool/flow/holders.h"

#include "tool/flow/solver.h"

typedef enum { LINK_CONTENT, LINK_READER, LINK_WRITER } LinkKind;

static bool is_new(Holders *holders, LinkKind kind, uint32_t cell, uint32_t other)
{
    assert(cell < 1U << 30);
    uint64_t key = (uint64_t)kind << 62 | (uint64_t)cell << 32 | other;
    return !(*cp_hash_map_at(&holders->known, mix_bits(key)))++;
}

static void add_content(Solver *solver, uint32_t cell, uint32_t referent)
{
    Holders *holders = &solver->holders;
    if (!is_new(holders, LINK_CONTENT, cell, referent))
        return;
    adjacency_add(&holders->contents, cell, referent);
    EACH_LINK(reader, holders->readers, cell)
        PUSH(solver->handed, (Pointing){reader->item, referent});
}

static void add_reader(Solver *solver, uint32_t cell, uint32_t node)
{
    Holders *holders = &solver->holders;
    if (!is_new(holders, LINK_READER, cell, node))
        return;
    adjacency_add(&holders->readers, cell, node);
    EACH_LINK(content, holders->contents, cell)
        PUSH(solver->handed, (Pointing){node, content->item});
}

static void add_writer(Solver *solver, uint32_t cell, uint32_t node)
{
    if (!is_new(&solver->holders, LINK_WRITER, cell, node))
        return;
    adjacency_add(&solver->holders.written, node, cell);
    EACH_LINK(link, solver->pointing, node)
        add_content(solver, cell, link->item);
}

static uint32_t cell_of(Solver *solver, uint32_t field, uint32_t holder)
{
    Holders *holders = &solver->holders;
    if (holders->is_pooled[field] || holders->is_pooled[holder])
        holder = NO_HOLDER;
    uint32_t *number =
        cp_hash_map_at(&holders->cell_numbers, mix_bits((uint64_t)field << 32 | holder));
    if (*number)
        return *number - 1;
    uint32_t cell = (uint32_t)holders->cells.count;
    *number = cell + 1;
    PUSH(holders->cells, (Cell){field, holder});
    if (holder == NO_HOLDER) {
        add_reader(solver, cell, field);
    } else {
        adjacency_add(&holders->cells_of, field, cell);
        adjacency_add(&holders->cells_of, holder, cell);
    }
    return cell;
}

void pool_cells(Solver *solver, uint32_t node)
{
    Holders *holders = &solver->holders;
    if (holders->is_pooled[node])
        return;
    holders->is_pooled[node] = true;
    EACH_LINK(link, holders->cells_of, node)
        add_reader(solver, link->item, holders->cells.items[link->item].field);
}

void apply_holder(Solver *solver, uint32_t node, uint32_t holder)
{
    EACH_LINK(link, solver->holders.accesses, node) {
        const GraphFlow *flow = &solver->graph->flows.items[link->item];
        if (flow->flow->to_struct)
            add_writer(solver, cell_of(solver, flow->to, holder), flow->from);
        else
            add_reader(solver, cell_of(solver, flow->from, holder), flow->to);
    }
}

void store_referent(Solver *solver, uint32_t node, uint32_t referent)
{
    EACH_LINK(link, solver->holders.written, node)
        add_content(solver, link->item, referent);
}

bool apply_stray_writes(Solver *solver)
{
    bool has_any = false;
    for (uint32_t node = 0; node < solver->holders.accesses.heads.count; node++) {
        if (solver->holder_counts[node] || !adjacency_first(&solver->holders.accesses, node))
            continue;
        add_holder(solver, node, NO_HOLDER);
        has_any = true;
    }
    return has_any;
}

void holders_start(Solver *solver)
{
    const Graph *graph = solver->graph;
    Holders *holders = &solver->holders;
    holders->is_pooled = NEW(bool, graph->nodes.count);
    for (uint32_t number = 0; number < graph->flows.count; number++) {
        const GraphFlow *flow = &graph->flows.items[number];
        NodeId in_struct = GREATER(flow->flow->from_struct, flow->flow->to_struct);
        if (in_struct)
            adjacency_add(&holders->accesses, graph->numbers[flow->unit][in_struct], number);
        /* A private field stays unexposed when the holders of its struct are lost. */
        if (!flow->flow->from_struct || (graph->nodes.items[flow->from].flags & NODE_PRIVATE))
            pool_cells(solver, flow->from);
    }
}

void holders_free(Holders *holders)
{
    RELEASE(holders->cells);
    cp_hash_map_free(&holders->cell_numbers);
    cp_hash_map_free(&holders->known);
    adjacency_free(&holders->contents);
    adjacency_free(&holders->readers);
    adjacency_free(&holders->written);
    adjacency_free(&holders->accesses);
    adjacency_free(&holders->cells_of);
    free(holders->is_pooled);
}

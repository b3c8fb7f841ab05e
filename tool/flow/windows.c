#include "tool/flow/windows.h"

#include "tool/flow/points_to.h"

static Window *find_window(const Family *family, uint64_t holder, uint64_t member)
{
    EACH(window, family->windows)
        if (window->holder == holder && window->member == member)
            return window;
    return NULL;
}

/* A pointer to a member that is no array may go on to its neighbours, as in `(&v->x)[1]`. */
void widen_window(Family *family, const Graph *graph, const GraphFlow *flow)
{
    uint32_t low = flow->flow->step.member_offset, bytes = flow->flow->member_bytes;
    Window own = {graph->nodes.items[flow->from].element, graph->nodes.items[flow->to].element, low,
                  bytes ? low + bytes : 0};
    Window *known = find_window(family, own.holder, own.member);
    PUSH(family->member_offsets, (Window){own.holder, own.member, low, 0});
    if (!known) {
        PUSH(family->windows, own);
        return;
    }
    known->low = LESSER(known->low, own.low);
    known->high = known->high && own.high ? GREATER(known->high, own.high) : 0;
}

bool shape_of_read(const Family *family, const Table *table, const FoundRead *read,
                   ReadShape *shape)
{
    *shape = (ReadShape){.members = read->fact->members};
    if ((read->source != SEVERAL_ARRAYS && read->source != table->node) ||
        (read->fact->is_write && !table->is_written))
        return false;
    if (read->element == table->element)
        return true;
    uint32_t size = read->fact->element_bytes;
    if (read->is_view) {
        shape->view_bytes = size;
        return true;
    }
    const Window *window = find_window(family, table->element, read->element);
    if (!window || !size)
        return false;
    uint32_t low = window->high ? window->low : 0;
    uint64_t high = window->high ? window->high : table->array->element_bytes;
    *shape = (ReadShape){low, {1, {(uint32_t)((high - low) / size)}, {size}}, true, 0};
    return true;
}

bool find_reciprocal(uint64_t divisor, uint64_t limit, Reciprocal *reciprocal)
{
    assert(divisor);
    for (uint32_t shift = 0; shift < 32; shift++) {
        uint64_t multiplier = ((UINT64_C(1) << shift) + divisor - 1) / divisor;
        uint64_t excess = multiplier * divisor - (UINT64_C(1) << shift);
        if (multiplier * limit <= UINT32_MAX && excess * limit < UINT64_C(1) << shift) {
            *reciprocal = (Reciprocal){(uint32_t)multiplier, shift};
            return true;
        }
    }
    return false;
}

/* Every member must lie on the grid of the window that holds it. */
static bool fits_grid(const Family *family, const Table *table, const FoundRead *read,
                      const ReadShape *shape)
{
    uint32_t size = shape->members.strides[0];
    const Window *window = find_window(family, table->element, read->element);
    bool fits =
        shape->members.counts[0] && (window->high ? window->high <= table->array->element_bytes
                                                  : table->array->element_bytes % size == 0);
    EACH(member, family->member_offsets)
        if (member->holder == table->element && member->member == read->element)
            fits &= (member->low - shape->low) % size == 0;
    return fits;
}

const char *check_windows(const Family *family, const Table *table)
{
    for (size_t i = 0; family->windows.count && i < family->reads.count; i++) {
        const FoundRead *read = &family->reads.items[i];
        ReadShape shape;
        Reciprocal unused;
        if (!shape_of_read(family, table, read, &shape) || !shape.is_through_member)
            continue;
        if (table->summary->target.model.int_bits < 32 || !fits_grid(family, table, read, &shape) ||
            !find_reciprocal(table->array->element_bytes, table->array->bytes + 1, &unused) ||
            !find_reciprocal(shape.members.strides[0], table->array->element_bytes, &unused))
            return "the address of a member is taken";
    }
    return NULL;
}

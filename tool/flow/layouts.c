#include "tool/flow/layouts.h"

/* The depth is limited because files that disagree could make a struct contain itself. */
enum { MAX_SLOTS = 512, MAX_DEPTH = 24, MAX_VISITS = 20000 };

typedef struct {
    const Layouts *layouts;
    int64_t bytes;
    Slots *slots;
    unsigned visits;
} SlotLister;

void layouts_build(Layouts *layouts, const Graph *graph)
{
    *layouts = (Layouts){.pointer_bytes = 1};
    uint32_t *describers =
        NEW(uint32_t, graph->nodes.count); /* 1 + the first unit that lists a type */
    for (uint32_t unit = 0; unit < graph->unit_count; unit++) {
        const Summary *summary = &graph->units[unit].summary;
        layouts->pointer_bytes =
            GREATER(layouts->pointer_bytes, summary->target.model.pointer_bits / 8);
        EACH(listed, summary->members) {
            Member member = *listed;
            member.type = graph->numbers[unit][member.type];
            member.node = member.node ? graph->numbers[unit][member.node] : 0;
            if (describers[member.type] && describers[member.type] != unit + 1)
                continue;
            describers[member.type] = unit + 1;
            adjacency_add(&layouts->by_type, member.type, (uint32_t)layouts->members.count);
            PUSH(layouts->members, member);
            PUSH(layouts->units, unit);
        }
    }
    free(describers);
}

void layouts_free(Layouts *layouts)
{
    RELEASE(layouts->members);
    RELEASE(layouts->units);
    adjacency_free(&layouts->by_type);
}

uint32_t size_of(const Layouts *layouts, uint32_t type)
{
    const AdjacencyLink *first = adjacency_first(&layouts->by_type, type);
    return first ? layouts->members.items[first->item].type_bytes : layouts->pointer_bytes;
}

/* `offset` is NULL for anywhere. */
static bool finds_part(SlotLister *lister, uint32_t type, const int64_t *offset, uint32_t inner,
                       unsigned depth)
{
    const Layouts *layouts = lister->layouts;
    if (type == inner)
        return !offset || *offset == 0;
    EACH_LINK(link, layouts->by_type, type) {
        const Member *member = &layouts->members.items[link->item];
        int64_t within = offset ? *offset - member->offset : 0;
        bool is_within =
            within >= 0 && (!member->count || within / member->element_bytes < member->count);
        within %= member->element_bytes;
        if (member->node && is_within && depth < MAX_DEPTH && lister->visits++ < MAX_VISITS &&
            finds_part(lister, member->node, offset ? &within : NULL, inner, depth + 1))
            return true;
    }
    return false;
}

bool has_part_at(const Layouts *layouts, uint32_t type, int64_t offset, uint32_t inner)
{
    return finds_part(&(SlotLister){.layouts = layouts}, type, &offset, inner, 0);
}

bool has_part(const Layouts *layouts, uint32_t type, uint32_t inner)
{
    return finds_part(&(SlotLister){.layouts = layouts}, type, NULL, inner, 0);
}

/* Adds the pointers of `count` objects of `size` bytes, the first of which lies at `position`. */
static bool add_slots(SlotLister *lister, uint32_t type, int64_t position, int64_t size,
                      int64_t count, unsigned depth)
{
    const Layouts *layouts = lister->layouts;
    for (int64_t i = position < 0 ? -position / size : 0;
         i < count && position + i * size < lister->bytes; i++) {
        if (lister->slots->count >= MAX_SLOTS || depth >= MAX_DEPTH ||
            lister->visits++ >= MAX_VISITS)
            return false;
        if (!adjacency_first(&layouts->by_type, type))
            PUSH(*lister->slots, (Slot){position + i * size, type});
        EACH_LINK(link, layouts->by_type, type) {
            const Member *member = &layouts->members.items[link->item];
            if (member->node &&
                !(member->count &&
                  add_slots(lister, member->node, position + i * size + member->offset,
                            member->element_bytes, member->count, depth + 1)))
                return false;
        }
    }
    return true;
}

static int by_position(const void *left, const void *right)
{
    const Slot *a = left, *b = right;
    return a->position != b->position ? ORDER(a->position, b->position) : ORDER(a->node, b->node);
}

bool list_slots(const Layouts *layouts, Stretch stretch, Slots *slots)
{
    assert(stretch.offset >= 0 && stretch.bytes > 0);
    SlotLister lister = {layouts, stretch.bytes, slots, 0};
    bool is_listed = add_slots(&lister, stretch.type, -stretch.offset,
                               size_of(layouts, stretch.type), INT64_MAX, 0);
    SORT(*slots, by_position);
    return is_listed;
}

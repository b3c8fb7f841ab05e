#include "tool/flow/overlay.h"

void derive_flow(Overlays *overlays, uint32_t from, uint32_t to, bool is_return)
{
    static const Flow plain = {0}, returning = {.is_return = true};
    if (from != to && !(*cp_hash_map_at(&overlays->linked, mix_bits((uint64_t)from << 32 | to)))++)
        graph_add_flow(overlays->graph, (GraphFlow){from, to, is_return ? &returning : &plain, 0});
}

static void link_slots(Overlays *overlays, const Slots *own, const Slots *other, int64_t bytes)
{
    size_t first = 0;
    EACH(slot, *own) {
        while (first < other->count && other->items[first].position < slot->position)
            first++;
        bool is_whole =
            slot->position >= 0 && slot->position + overlays->layouts.pointer_bytes <= bytes;
        bool has_partner = first < other->count && other->items[first].position == slot->position;
        bool is_private = overlays->graph->nodes.items[slot->node].flags & NODE_PRIVATE;
        if ((!is_whole || !has_partner) && !is_private)
            expose(overlays, slot->node);
        for (size_t i = first; i < other->count && other->items[i].position == slot->position; i++)
            derive_flow(overlays, slot->node, other->items[i].node, false);
    }
}

void overlay(Overlays *overlays, Stretch a, Stretch b)
{
    assert(a.bytes == b.bytes);
    Slots in_a = {0}, in_b = {0};
    if (list_slots(&overlays->layouts, a, &in_a) && list_slots(&overlays->layouts, b, &in_b)) {
        link_slots(overlays, &in_a, &in_b, a.bytes);
        link_slots(overlays, &in_b, &in_a, a.bytes);
    } else {
        expose(overlays, a.type);
        expose(overlays, b.type);
    }
    RELEASE(in_a);
    RELEASE(in_b);
}

void overlay_with_bytes(Overlays *overlays, Stretch stretch)
{
    Slots slots = {0};
    stretch.bytes = LESSER(stretch.bytes, size_of(&overlays->layouts, stretch.type));
    if (list_slots(&overlays->layouts, stretch, &slots))
        link_slots(overlays, &slots, &(Slots){0}, stretch.bytes);
    else
        expose(overlays, stretch.type);
    RELEASE(slots);
}

static int64_t bytes_of(const Member *member)
{
    return member->count ? (int64_t)member->element_bytes * member->count : member->type_bytes;
}

static void overlay_members(Overlays *overlays, const Member *a, const Member *b)
{
    int64_t bytes = LESSER(bytes_of(a), bytes_of(b));
    if (a->node && b->node && a->node < b->node)
        overlay(overlays, (Stretch){a->node, 0, bytes}, (Stretch){b->node, 0, bytes});
    else if (a->node && !b->node)
        overlay_with_bytes(overlays, (Stretch){a->node, 0, bytes});
}

void overlays_start(Overlays *overlays, Graph *graph)
{
    *overlays = (Overlays){.graph = graph};
    const Layouts *layouts = &overlays->layouts;
    layouts_build(&overlays->layouts, graph);
    EACH(member, layouts->members) {
        if (!(graph->nodes.items[member->type].flags & NODE_UNION))
            continue;
        uint32_t unit = layouts->units.items[member - layouts->members.items];
        overlays->cause =
            (Blocker){"a pointer that leads to it shares a union with what is no pointer",
                      &graph->units[unit].summary, member->site};
        EACH_LINK(other, layouts->by_type, member->type)
            overlay_members(overlays, member, &layouts->members.items[other->item]);
    }
}

void overlays_free(Overlays *overlays)
{
    layouts_free(&overlays->layouts);
    cp_hash_map_free(&overlays->linked);
    RELEASE(overlays->exposed);
}

void expose(Overlays *overlays, uint32_t node)
{
    graph_expose(overlays->graph, node, overlays->cause, &overlays->exposed);
}

/* Turns pieces into strands. Equal pieces are most of a typical input, so they are merged here,
 * by hashing, before any later stage spends memory on them. */
#include "core/superstring/strands.h"

#include "core/superstring/mix.h"
#include "core/support/bits.h"

/* An open-addressed set of strands, by content. A slot holds the strand's number plus one. */
typedef struct {
    uint32_t *slots;
    size_t mask;
} Known;

typedef struct {
    StrandSet set;
    Known known; /* it has no slots if equal pieces stay apart */
    uint8_t *mirror_room;
} Collector;

static uint64_t hash_bytes(const uint8_t *bytes, size_t size)
{
    uint64_t hash = size;
    uint64_t word = 0;
    for (; size >= sizeof word; size -= sizeof word, bytes += sizeof word) {
        memcpy(&word, bytes, sizeof word);
        hash = mix_bits(hash ^ word);
    }
    for (word = 0; size; size--)
        word = word << 8 | bytes[size - 1];
    return mix_bits(mix_bits(hash) ^ word);
}

/* The slot of a usable strand with these bytes, or else an empty one. */
static uint32_t *slot_of(const Collector *collector, const Strand *wanted)
{
    const Known *known = &collector->known;
    for (size_t at = hash_bytes(wanted->bytes, wanted->size);; at++) {
        uint32_t *slot = &known->slots[at & known->mask];
        if (!*slot)
            return slot;
        const Strand *strand = &collector->set.strands.items[*slot - 1];
        if (strand->size == wanted->size && is_possible(strand->alignment) &&
            memcmp(strand->bytes, wanted->bytes, wanted->size) == 0)
            return slot;
    }
}

bool cp_strands_adopt(StrandSet *set, uint32_t host, uint32_t offset, const Strand *guest,
                      Alignment mirror_alignment)
{
    Strand *strand = &set->strands.items[host];
    Alignment alignment = alignment_with(strand->alignment, guest->alignment, offset);
    if (!is_possible(alignment))
        return false;
    strand->alignment = alignment;
    if (set->sides == 2) {
        Strand *mirror = &set->strands.items[host ^ 1];
        if (!reverse_together(strand, guest, offset))
            mirror_alignment.modulus = 0;
        mirror->alignment = alignment_with(mirror->alignment, mirror_alignment,
                                           strand->size - offset - guest->size);
    }
    return true;
}

static Strand mirror_of(const Strand *strand, uint8_t *room)
{
    Strand mirror = *strand;
    const uint32_t unit = strand->reverse_unit;
    if (!unit) {
        mirror.alignment.modulus = 0;
        return mirror;
    }
    for (uint32_t at = 0; at < strand->size; at += unit)
        for (uint32_t byte = 0; byte < unit; byte++)
            room[at + byte] = strand->bytes[strand->size - at - unit + byte];
    mirror.bytes = room;
    return mirror;
}

static CpPlace collect_piece(Collector *collector, const CpPiece *piece)
{
    StrandSet *set = &collector->set;
    Strand sides[2] = {
        {piece->bytes, (uint32_t)piece->size, piece->reverse_unit, {piece->align, 0}}};
    Alignment turned = {piece->reverse_unit ? piece->align : 0, 0};
    uint32_t *slots[2] = {NULL, NULL};
    for (uint32_t side = 0; side < set->sides; side++) {
        if (side)
            sides[1] = mirror_of(&sides[0], collector->mirror_room);
        if (!collector->known.slots || !is_possible(sides[side].alignment))
            continue;
        slots[side] = slot_of(collector, &sides[side]);
        uint32_t found = *slots[side];
        if (found && cp_strands_adopt(set, found - 1, 0, &sides[side], turned))
            return (CpPlace){found - 1, side == 1};
    }
    CpPlace place = {set->strands.count, false};
    for (uint32_t side = 0; side < set->sides; side++) {
        PUSH(set->strands, sides[side]);
        if (side && slots[1] && slots[1] == slots[0])
            slots[1] = slot_of(collector, &sides[1]);
        if (slots[side] && !*slots[side])
            *slots[side] = (uint32_t)set->strands.count;
    }
    if (set->sides == 2 && piece->reverse_unit)
        collector->mirror_room += piece->size;
    return place;
}

static StrandSet empty_set_for(const CpPiece *pieces, size_t count, unsigned methods)
{
    StrandSet set = {.sides = 1, .max_align = 1};
    size_t reversible_bytes = 0;
    size_t multiples = sizeof(uint64_t);
    for (const CpPiece *piece = pieces; piece < pieces + count; piece++) {
        multiples |= piece->size | piece->align;
        set.max_align = GREATER(set.max_align, piece->align);
        reversible_bytes += piece->reverse_unit ? piece->size : 0;
    }
    set.step = (uint32_t)(multiples & -multiples);
    if (reversible_bytes && (methods & CP_REVERSE)) {
        set.sides = 2;
        set.mirrored = cp_reallocate(NULL, reversible_bytes, 1);
    }
    return set;
}

StrandSet cp_strands_collect(const CpPiece *pieces, size_t count, unsigned methods, CpPlace *places)
{
    Collector collector = {.set = empty_set_for(pieces, count, methods)};
    collector.mirror_room = collector.set.mirrored;
    if (methods & CP_SUBARRAY) {
        size_t slot_count = (size_t)1 << bit_width(2 * count * collector.set.sides);
        collector.known = (Known){NEW(uint32_t, slot_count), slot_count - 1};
    }
    for (size_t i = 0; i < count; i++)
        places[i] =
            pieces[i].size ? collect_piece(&collector, &pieces[i]) : (CpPlace){NO_STRAND, false};
    free(collector.known.slots);
    return collector.set;
}

void cp_strands_free(StrandSet *set)
{
    RELEASE(set->strands);
    free(set->mirrored);
}

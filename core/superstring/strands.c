/* Turns pieces into strands. Equal pieces are most of a typical input, so they are merged here,
 * by hashing, before any later stage spends memory on them. */
#include "core/superstring/strands.h"

#include "core/support/bits.h"
#include "core/support/hash.h"

enum { BATCH = 4 * AHEAD };

/* `slots` is an open-addressed set of strands, by content; NULL if equal pieces stay apart. A slot
 * holds a strand's number plus one in the bits of `mask`, and part of its hash in the others. */
typedef struct {
    StrandSet *set;
    uint32_t *slots;
    uint32_t mask;
    uint8_t *mirror_room;
} Collector;

static uint64_t hash_piece(const uint8_t *bytes, size_t size)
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

static uint32_t tag_of(const Collector *collector, uint64_t hash)
{
    return (uint32_t)(hash >> 32) & ~collector->mask;
}

/* A usable strand with the same bytes, or NO_STRAND. */
static uint32_t find_equal(const Collector *collector, const Strand *wanted, uint64_t hash)
{
    const uint32_t mask = collector->mask;
    for (uint64_t at = hash; collector->slots && collector->slots[at & mask]; at++) {
        const uint32_t number = (collector->slots[at & mask] ^ tag_of(collector, hash)) - 1;
        if (number >= collector->set->strands.count)
            continue;
        const Strand *strand = &collector->set->strands.items[number];
        if (strand->size == wanted->size && is_possible(strand->alignment) &&
            memcmp(strand->bytes, wanted->bytes, wanted->size) == 0)
            return number;
    }
    return NO_STRAND;
}

static void add_strand(Collector *collector, Strand strand, uint64_t hash)
{
    PUSH(collector->set->strands, strand);
    if (!collector->slots || !is_possible(strand.alignment))
        return;
    uint64_t at = hash;
    while (collector->slots[at & collector->mask])
        at++;
    collector->slots[at & collector->mask] =
        tag_of(collector, hash) | (uint32_t)collector->set->strands.count;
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

static CpPlace collect_piece(Collector *collector, const CpPiece *piece, uint64_t hash)
{
    StrandSet *set = collector->set;
    const Strand own = {
        piece->bytes, (uint32_t)piece->size, piece->reverse_unit, {piece->align, 0}};
    const Alignment turned = {piece->reverse_unit ? piece->align : 0, 0};
    uint32_t equal = find_equal(collector, &own, hash);
    if (equal != NO_STRAND && cp_strands_adopt(set, equal, 0, &own, turned))
        return (CpPlace){equal, false};
    if (set->sides == 1) {
        add_strand(collector, own, hash);
        return (CpPlace){set->strands.count - 1, false};
    }
    const Strand mirror = mirror_of(&own, collector->mirror_room);
    const uint64_t mirror_hash = hash_piece(mirror.bytes, mirror.size);
    equal = find_equal(collector, &mirror, mirror_hash);
    if (equal != NO_STRAND && cp_strands_adopt(set, equal, 0, &mirror, turned))
        return (CpPlace){equal, true};
    collector->mirror_room += piece->reverse_unit ? piece->size : 0;
    add_strand(collector, own, hash);
    add_strand(collector, mirror, mirror_hash);
    return (CpPlace){set->strands.count - 2, false};
}

static void collect_batch(Collector *collector, const CpPiece *pieces, size_t count,
                          CpPlace *places)
{
    uint64_t hashes[BATCH] = {0};
    for (size_t i = 0; collector->slots && i < count; i++) {
        hashes[i] = hash_piece(pieces[i].bytes, pieces[i].size);
        PREFETCH(&collector->slots[hashes[i] & collector->mask]);
    }
    for (size_t i = 0; i < count; i++)
        places[i] = pieces[i].size ? collect_piece(collector, &pieces[i], hashes[i])
                                   : (CpPlace){NO_STRAND, false};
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
    StrandSet set = empty_set_for(pieces, count, methods);
    Collector collector = {&set, .mirror_room = set.mirrored};
    if (methods & CP_SUBARRAY) {
        collector.mask = (uint32_t)low_mask(bit_width(2 * count * set.sides));
        collector.slots = NEW(uint32_t, (size_t)collector.mask + 1);
    }
    for (size_t first = 0; first < count; first += BATCH)
        collect_batch(&collector, pieces + first, LESSER(count - first, (size_t)BATCH),
                      places + first);
    free(collector.slots);
    return set;
}

void cp_strands_free(StrandSet *set)
{
    RELEASE(set->strands);
    free(set->mirrored);
}

/* Sub-array removal: a strand that lies inside a longer one needs no room of its own.
 *
 *   {0, 16, 32} and {0, 16, 32, 128}  ->  {0, 16, 32, 128}
 *
 *   1. Walk every strand through the trie, and note for each strand met on the way its best
 *      sighting. One that the host's own alignment makes right is better than one that would
 *      tighten the host's alignment.
 *   2. From the longest strand down, move each into the root that holds its sighting.
 */
#include "core/superstring/contain.h"

#include "core/superstring/sort.h"
#include "core/superstring/trie.h"

/* Bounds the work at one byte, where very many strands of mixed alignments may end. */
enum { MAX_MATCHES = 16 };

typedef enum { UNSEEN, TIGHTENS_HOST, FITS_MIRROR, FITS } Fit;

typedef struct {
    Enclosure *enclosures;
    uint8_t *fits;
} Sightings;

static Fit fit_of(const StrandSet *set, uint32_t host, const Strand *guest, uint32_t offset)
{
    const Alignment outer = set->strands.items[host].alignment;
    if (!is_possible(alignment_with(outer, guest->alignment, offset)))
        return UNSEEN;
    if (outer.modulus < guest->alignment.modulus)
        return TIGHTENS_HOST;
    return host & (set->sides - 1) ? FITS_MIRROR : FITS;
}

/* Notes `guest`, which ends `end` bytes into `host`, and the shorter strands that end there. */
static void note_matches(const StrandSet *set, const Trie *trie, Sightings *seen, uint32_t host,
                         uint32_t end, uint32_t guest)
{
    for (int tries = 0; guest != NO_STRAND && tries < MAX_MATCHES; tries++) {
        /* With one alignment for all, the first fit is as good as any. */
        if (seen->fits[guest] == FITS && set->max_align == set->step)
            return;
        const Strand *strand = &set->strands.items[guest];
        const uint32_t offset = end - strand->size;
        const Fit fit = fit_of(set, host, strand, offset);
        if (fit > seen->fits[guest]) {
            seen->fits[guest] = (uint8_t)fit;
            seen->enclosures[guest] = (Enclosure){host, offset};
        }
        /* The shorter ones fit as well in this guest, and are seen when it is the host. */
        if (fit >= FITS_MIRROR && strand->alignment.modulus == set->max_align)
            return;
        guest = trie->shorter[guest];
    }
}

static Sightings find_sightings(const StrandSet *set)
{
    Trie trie = cp_trie_build(set);
    Sightings seen = {NEW(Enclosure, set->strands.count), NEW(uint8_t, set->strands.count)};
    for (size_t rank = 0; rank < trie.sorted.count; rank++) {
        cp_trie_enter(&trie, rank);
        if (rank + AHEAD < trie.sorted.count) {
            const uint32_t coming = trie.sorted.items[rank + AHEAD];
            PREFETCH(&set->strands.items[coming]);
            PREFETCH(&trie.shorter[coming]);
        }
        const uint32_t host = trie.sorted.items[rank];
        const uint32_t size = trie.branches[rank].size;
        for (uint32_t end = set->step; end <= size; end += set->step) {
            const uint32_t match = trie.match[trie.path[end]];
            note_matches(set, &trie, &seen, host, end, end < size ? match : trie.shorter[match]);
        }
    }
    cp_trie_free(&trie);
    return seen;
}

static void move_into_root(StrandSet *set, Enclosure *enclosures, uint32_t guest, Enclosure place)
{
    Strand *strands = set->strands.items;
    if (enclosures[place.host].host != NO_STRAND)
        place =
            (Enclosure){enclosures[place.host].host, enclosures[place.host].offset + place.offset};
    const uint32_t mirror = guest ^ (set->sides - 1);
    if (!cp_strands_adopt(set, place.host, place.offset, &strands[guest],
                          strands[mirror].alignment))
        return;
    enclosures[mirror] = (Enclosure){place.host ^ (set->sides - 1),
                                     strands[place.host].size - place.offset - strands[guest].size};
    enclosures[guest] = place;
    strands[guest].alignment.modulus = strands[mirror].alignment.modulus = 0;
}

static bool sizes_differ(const StrandSet *set)
{
    for (size_t i = 1; i < set->strands.count; i++)
        if (set->strands.items[i].size != set->strands.items[0].size)
            return true;
    return false;
}

Enclosure *cp_find_enclosures(StrandSet *set)
{
    if (!sizes_differ(set))
        return NULL;
    Sightings seen = find_sightings(set);
    Enclosure *enclosures = NEW(Enclosure, set->strands.count);
    VECTOR(Keyed) guests = {0};
    for (uint32_t strand = 0; strand < set->strands.count; strand++) {
        enclosures[strand].host = NO_STRAND;
        uint64_t key = (uint64_t)~set->strands.items[strand].size << 2 | (FITS - seen.fits[strand]);
        if (seen.fits[strand] != UNSEEN)
            PUSH(guests, (Keyed){key, strand});
    }
    cp_sort_keyed(guests.items, guests.count);
    EACH(guest, guests)
        if (enclosures[guest->value].host == NO_STRAND)
            move_into_root(set, enclosures, guest->value, seen.enclosures[guest->value]);
    RELEASE(guests);
    free(seen.enclosures);
    free(seen.fits);
    return enclosures;
}

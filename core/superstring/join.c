/* Finds overlaps with one hash join for each length, from the longest down.
 *
 *   length 2:  {155, 17, [0, 16]} meets {[0, 16], 155}
 *   length 1:  {0, 16, [155]} meets {[155], 233, 0}
 *
 *   1. Strands longer than the current length enter the lists of open heads and tails.
 *   2. Each end's polynomial hash drops one symbol, in constant time. Closed ends leave.
 *   3. The heads go into a hash table, and each tail looks itself up.
 *
 * A strand takes part once for each of its symbols, so the time is linear in the bytes, and the
 * memory in the number of strands.
 */
#include "core/superstring/join.h"

#include "core/superstring/mix.h"
#include "core/superstring/sort.h"
#include "core/support/bits.h"

#define HASH_BASE GOLDEN_MULTIPLIER
#define HASH_BASE_INVERSE UINT64_C(0xf1de83e19937733d)
_Static_assert(HASH_BASE *HASH_BASE_INVERSE == 1, "the base must be invertible");

/* The hash is the sum of symbol[i] * HASH_BASE^(i + 1) over the end's current length. */
typedef struct {
    uint64_t hash;
    uint32_t rank; /* in the roots */
    uint32_t next; /* the next head of its bucket, plus one */
} OpenEnd;

typedef struct {
    OpenEnd *items;
    size_t count;
} OpenEnds;

typedef struct {
    const StrandSet *set;
    const uint32_t *roots;
    const JoinClient *client;
    OpenEnds ends[2];
    uint32_t *buckets; /* the first head of each, plus one */
    uint32_t length;
    uint64_t power; /* the weight of the last symbol at this length */
} Join;

static inline uint64_t symbol_at(const uint8_t *bytes, uint32_t step)
{
    uint16_t half;
    uint32_t word;
    uint64_t wide;
    switch (step) {
    case sizeof half:
        memcpy(&half, bytes, sizeof half);
        return half;
    case sizeof word:
        memcpy(&word, bytes, sizeof word);
        return word;
    case sizeof wide:
        /* Unmixed, differences in the highest bits would cancel. */
        memcpy(&wide, bytes, sizeof wide);
        return mix_bits(wide);
    default:
        return *bytes;
    }
}

static uint64_t hash_of(const uint8_t *bytes, uint32_t size, uint32_t step)
{
    uint64_t hash = 0;
    for (; size; size -= step)
        hash = (hash + symbol_at(bytes + size - step, step)) * HASH_BASE;
    return hash;
}

static const Strand *strand_at(const Join *join, uint32_t rank)
{
    return &join->set->strands.items[join->roots[rank]];
}

static bool is_closed(const Join *join, uint32_t rank, End end)
{
    return join->client->closed[join->roots[rank]] >> end & 1;
}

/* Merges strands, given by rising rank, into both lists. */
static void admit(Join *join, const Keyed *entering, size_t count)
{
    OpenEnds *ends = join->ends;
    size_t old_counts[2] = {ends[TAIL].count, ends[HEAD].count};
    for (size_t left = count; left; left--) {
        const uint32_t rank = entering[left - 1].value;
        const uint64_t hash = hash_of(strand_at(join, rank)->bytes, join->length, join->set->step);
        for (End end = TAIL; end <= HEAD; end++) {
            OpenEnd *items = ends[end].items;
            size_t old = old_counts[end];
            for (; old && items[old - 1].rank > rank; old--)
                items[old - 1 + left] = items[old - 1];
            items[old - 1 + left] = (OpenEnd){hash, rank, 0};
            old_counts[end] = old;
            ends[end].count++;
        }
    }
}

static inline void shorten(Join *join, End end)
{
    OpenEnds *ends = &join->ends[end];
    const uint32_t step = join->set->step;
    const uint32_t length = join->length;
    const uint64_t power = join->power;
    OpenEnd *kept = ends->items;
    for (const OpenEnd *open = kept, *stop = open + ends->count; open < stop; open++) {
        const Strand *strand = strand_at(join, open->rank);
        if (end == HEAD)
            kept->hash = open->hash - symbol_at(strand->bytes + length - step, step) * power;
        else
            kept->hash = open->hash * HASH_BASE_INVERSE -
                         symbol_at(strand->bytes + strand->size - length, step);
        kept->rank = open->rank;
        kept += !is_closed(join, open->rank, end);
    }
    ends->count = (size_t)(kept - ends->items);
}

/* Closed heads leave their bucket when they are met, so that each is passed over only once. */
static void offer_bucket(Join *join, const OpenEnd *tail, uint32_t *link)
{
    const JoinClient *client = join->client;
    unsigned offers = 0;
    while (*link && offers < client->max_offers && !is_closed(join, tail->rank, TAIL)) {
        OpenEnd *head = &join->ends[HEAD].items[*link - 1];
        if (head->hash == tail->hash) {
            if (is_closed(join, head->rank, HEAD)) {
                *link = head->next;
                continue;
            }
            client->offer(client->context, join->roots[tail->rank], join->roots[head->rank],
                          join->length);
            offers++;
        }
        link = &head->next;
    }
}

static void match_ends(Join *join)
{
    OpenEnd *heads = join->ends[HEAD].items;
    const unsigned bits = bit_width(2 * join->ends[HEAD].count + 1);
    memset(join->buckets, 0, sizeof *join->buckets << bits);
    for (size_t head = join->ends[HEAD].count; head; head--) {
        uint32_t *bucket = &join->buckets[heads[head - 1].hash >> (64 - bits)];
        heads[head - 1].next = *bucket;
        *bucket = (uint32_t)head;
    }
    for (size_t i = 0; i < join->ends[TAIL].count; i++) {
        const OpenEnd *tail = &join->ends[TAIL].items[i];
        offer_bucket(join, tail, &join->buckets[tail->hash >> (64 - bits)]);
    }
}

void cp_join(const StrandSet *set, const StrandList *roots, const JoinClient *client)
{
    const size_t count = roots->count;
    if (count < 2)
        return;
    Join join = {set, roots->items, client, .power = 1};
    Keyed *waiting = NEW(Keyed, count);
    for (uint32_t rank = 0; rank < count; rank++)
        waiting[rank] = (Keyed){~strand_at(&join, rank)->size, rank};
    cp_sort_keyed(waiting, count);
    join.ends[TAIL].items = NEW(OpenEnd, count);
    join.ends[HEAD].items = NEW(OpenEnd, count);
    join.buckets = NEW(uint32_t, (size_t)1 << bit_width(2 * count));
    join.length = strand_at(&join, waiting[0].value)->size;
    for (uint32_t length = 0; length < join.length; length += set->step)
        join.power *= HASH_BASE;

    for (size_t entered = 0; join.length > set->step;) {
        const size_t first = entered;
        while (entered < count && waiting[entered].key == (uint32_t)~join.length)
            entered++;
        admit(&join, waiting + first, entered - first);
        shorten(&join, TAIL);
        shorten(&join, HEAD);
        join.length -= set->step;
        join.power *= HASH_BASE_INVERSE;
        match_ends(&join);
    }
    free(waiting);
    free(join.ends[TAIL].items);
    free(join.ends[HEAD].items);
    free(join.buckets);
}

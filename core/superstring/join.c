/* Finds overlaps with one hash join for each length, from the longest down.
 *
 *   length 2:  {155, 17, [0, 16]} meets {[0, 16], 155}
 *   length 1:  {0, 16, [155]} meets {[155], 233, 0}
 *
 *   1. Strands longer than the current length enter the list of candidates.
 *   2. The polynomial hash of each end drops one symbol, in constant time. A strand whose ends are
 *      both closed leaves.
 *   3. The heads go into a hash table, and each tail looks itself up.
 *
 * A strand takes part once for each of its symbols, so the time is linear in the bytes, and the
 * memory in the number of strands.
 */
#include "core/superstring/join.h"

#include "core/superstring/sort.h"
#include "core/support/hash.h"

#define HASH_BASE GOLDEN_MULTIPLIER
#define HASH_BASE_INVERSE UINT64_C(0xf1de83e19937733d)
_Static_assert(HASH_BASE *HASH_BASE_INVERSE == 1, "the base must be invertible");

enum { BUCKETS_PER_HEAD = 3, CACHED_CANDIDATES = 1 << 13 };

/* A hash is the sum of symbol[i] * HASH_BASE^(i + 1) over the end's current length. */
typedef struct {
    uint64_t hashes[2];
    const uint8_t *bytes;
    uint32_t size, strand;
    uint32_t rank; /* in the roots */
    uint32_t next; /* the next head of its bucket, plus one */
} JoinOption;

typedef struct {
    const StrandSet *set;
    const uint32_t *roots;
    const JoinClient *client;
    JoinOption *candidates; /* by rank; before them is room for all that have yet to enter */
    size_t count;
    uint32_t *buckets; /* the first head of each, plus one */
    size_t bucket_count;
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

static bool is_closed(const Join *join, const JoinOption *candidate, End end)
{
    return join->client->closed[candidate->strand] >> end & 1;
}

static JoinOption candidate_at(const Join *join, uint32_t rank)
{
    const Strand *strand = &join->set->strands.items[join->roots[rank]];
    const uint64_t hash = hash_of(strand->bytes, strand->size, join->set->step);
    return (JoinOption){{hash, hash}, strand->bytes, strand->size, join->roots[rank], rank, 0};
}

/* Goes to the next shorter length, and merges in the strands of the present one, given by rank. */
static void shorten(Join *join, const uint32_t *entering, size_t entering_count)
{
    const uint32_t step = join->set->step;
    const uint32_t length = join->length;
    const uint32_t *entering_end = entering + entering_count;
    const JoinOption *old = join->candidates;
    const JoinOption *old_end = old + join->count;
    JoinOption *kept = join->candidates -= entering_count;
    while (old < old_end || entering < entering_end) {
        if (entering < entering_end && (old == old_end || *entering < old->rank))
            *kept = candidate_at(join, *entering++);
        else
            *kept = *old++;
        kept->hashes[HEAD] -= symbol_at(kept->bytes + length - step, step) * join->power;
        kept->hashes[TAIL] = kept->hashes[TAIL] * HASH_BASE_INVERSE -
                             symbol_at(kept->bytes + kept->size - length, step);
        kept += join->client->closed[kept->strand] != BOTH_ENDS;
    }
    join->count = (size_t)(kept - join->candidates);
    join->length -= step;
    join->power *= HASH_BASE_INVERSE;
}

static uint32_t *bucket_of(const Join *join, const JoinOption *candidate, End end)
{
    return &join->buckets[(candidate->hashes[end] >> 32) * join->bucket_count >> 32];
}

static void fill_buckets(Join *join)
{
    join->bucket_count = BUCKETS_PER_HEAD * join->count;
    memset(join->buckets, 0, join->bucket_count * sizeof *join->buckets);
    for (size_t number = join->count; number; number--) {
        JoinOption *head = &join->candidates[number - 1];
        if (number > CACHED_CANDIDATES)
            PREFETCH(bucket_of(join, head - 2 * AHEAD, HEAD));
        if (is_closed(join, head, HEAD))
            continue;
        uint32_t *bucket = bucket_of(join, head, HEAD);
        head->next = *bucket;
        *bucket = (uint32_t)number;
    }
}

/* Closed heads leave their bucket when they are met, so that each is passed over only once. */
static void offer_bucket(Join *join, const JoinOption *tail)
{
    const JoinClient *client = join->client;
    uint32_t *link = bucket_of(join, tail, TAIL);
    for (unsigned offers = 0;
         *link && offers < client->max_offers && !is_closed(join, tail, TAIL);) {
        JoinOption *head = &join->candidates[*link - 1];
        const bool matches = head->hashes[HEAD] == tail->hashes[TAIL];
        if (matches && !is_closed(join, head, HEAD)) {
            client->offer(client->context, tail->strand, head->strand, join->length);
            offers++;
        }
        if (matches && is_closed(join, head, HEAD))
            *link = head->next;
        else
            link = &head->next;
    }
}

/* The head that a link leads to, or any candidate at the end of a bucket. */
static const JoinOption *peek(const Join *join, uint32_t link)
{
    return &join->candidates[link - (link != 0)];
}

/* Each step of the way from a tail to its partner is fetched one stage before it is needed. */
static void prefetch_partners(const Join *join, const JoinOption *tail)
{
    PREFETCH(bucket_of(join, tail + 3 * AHEAD, TAIL));
    const JoinOption *head = peek(join, *bucket_of(join, tail + 2 * AHEAD, TAIL));
    PREFETCH(head);
    PREFETCH(&head->next);
    head = peek(join, *bucket_of(join, tail + AHEAD, TAIL));
    PREFETCH(peek(join, head->next));
    if (head->hashes[HEAD] == tail[AHEAD].hashes[TAIL] && join->client->expect) {
        PREFETCH(head->bytes);
        join->client->expect(join->client->context, tail[AHEAD].strand, head->strand);
    }
}

static void offer_overlaps(Join *join)
{
    const size_t prefetched = join->count > CACHED_CANDIDATES ? join->count - 3 * AHEAD : 0;
    for (size_t i = 0; i < join->count; i++) {
        if (i < prefetched)
            prefetch_partners(join, &join->candidates[i]);
        offer_bucket(join, &join->candidates[i]);
    }
}

/* The roots' ranks, from the longest root down. Free the result. */
static uint32_t *ranks_by_size(const StrandSet *set, const StrandList *roots)
{
    Keyed *keyed = NEW(Keyed, roots->count);
    for (uint32_t rank = 0; rank < roots->count; rank++)
        keyed[rank] = (Keyed){~set->strands.items[roots->items[rank]].size, rank};
    cp_sort_keyed(keyed, roots->count);
    uint32_t *ranks = NEW(uint32_t, roots->count);
    for (size_t i = 0; i < roots->count; i++)
        ranks[i] = keyed[i].value;
    free(keyed);
    return ranks;
}

void cp_join(const StrandSet *set, const StrandList *roots, const JoinClient *client)
{
    const size_t count = roots->count;
    if (count < 2)
        return;
    const Strand *strands = set->strands.items;
    uint32_t *waiting = ranks_by_size(set, roots);
    JoinOption *room = cp_reallocate(NULL, count, sizeof *room);
    Join join = {set,
                 roots->items,
                 client,
                 room + count,
                 .buckets = cp_reallocate(NULL, BUCKETS_PER_HEAD * count, sizeof *join.buckets),
                 .length = strands[roots->items[waiting[0]]].size,
                 .power = 1};
    for (uint32_t length = 0; length < join.length; length += set->step)
        join.power *= HASH_BASE;

    for (size_t entered = 0; join.length > set->step;) {
        const size_t first = entered;
        while (entered < count && strands[roots->items[waiting[entered]]].size == join.length)
            entered++;
        shorten(&join, waiting + first, entered - first);
        fill_buckets(&join);
        offer_overlaps(&join);
    }
    free(waiting);
    free(room);
    free(join.buckets);
}

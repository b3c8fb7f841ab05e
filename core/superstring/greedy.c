/* The greedy superstring: merge the two chains that overlap most, until none overlap.
 *
 *   {0, 16, 155}, {155, 17, 0, 16}, {155, 233, 0}  ->  {155, 17, 0, 16, 155, 233, 0}
 *
 *   1. Every root is a chain. The join offers overlaps, longest first.
 *   2. Take an offer unless it closes a loop, or no offset would align both chains. The mirrors
 *      of the two chains merge as well; if they cannot, the direction is settled.
 *   3. Lay the chains end to end, each time taking one that needs the least padding.
 */
#include "core/superstring/greedy.h"

#include "core/superstring/join.h"
#include "core/superstring/sort.h"

/* Bounds the search among equal heads, most of which may have the wrong alignment. */
enum { MAX_OFFERS = 64 };

#define NOWHERE UINT32_MAX

/* What a strand knows of its chain. */
typedef struct {
    uint32_t other_end; /* valid at both ends */
    uint32_t size;      /* valid at the head, as is the alignment */
    Alignment alignment;
} Link;

/* The chain that `right` headed went `offset` bytes into the one that `head` headed. */
typedef struct {
    uint32_t head, right, offset;
} Merge;

typedef struct {
    const StrandSet *set;
    Link *links;
    uint8_t *closed;
    VECTOR(Merge) merges;
} Chains;

/* The chains of one alignment that are still to be laid, as a range of the sorted heads. */
typedef struct {
    size_t next, end;
    Alignment alignment;
} Queue;

static Alignment merged_alignment(const Link *links, uint32_t left, uint32_t right, uint32_t length)
{
    const Link *head = &links[links[left].other_end];
    return alignment_with(head->alignment, links[right].alignment, head->size - length);
}

static void merge(Chains *chains, uint32_t left, uint32_t right, uint32_t length)
{
    Link *links = chains->links;
    const uint32_t head = links[left].other_end;
    const uint32_t tail = links[right].other_end;
    links[head].alignment = merged_alignment(links, left, right, length);
    PUSH(chains->merges, (Merge){head, right, links[head].size - length});
    links[head].size += links[right].size - length;
    links[head].other_end = tail;
    links[tail].other_end = head;
    chains->closed[left] |= 1 << TAIL;
    chains->closed[right] |= 1 << HEAD;
}

static void rule_out(Chains *chains, uint32_t head)
{
    Link *link = &chains->links[head];
    link->alignment.modulus = 0;
    chains->closed[head] = chains->closed[link->other_end] = BOTH_ENDS;
}

static void merge_mirrors(Chains *chains, uint32_t left, uint32_t right, uint32_t length)
{
    const Strand *strands = chains->set->strands.items;
    if (reverse_together(&strands[left], &strands[right], length) &&
        is_possible(merged_alignment(chains->links, right ^ 1, left ^ 1, length))) {
        merge(chains, right ^ 1, left ^ 1, length);
        return;
    }
    rule_out(chains, chains->links[right ^ 1].other_end);
    rule_out(chains, left ^ 1);
}

static void consider(void *context, uint32_t left, uint32_t right, uint32_t length)
{
    Chains *chains = context;
    const StrandSet *set = chains->set;
    if (right == chains->links[left].other_end || right == (left ^ (set->sides - 1)) ||
        !is_possible(merged_alignment(chains->links, left, right, length)) ||
        !ends_in_start_of(&set->strands.items[left], &set->strands.items[right], length))
        return;
    merge(chains, left, right, length);
    if (set->sides == 2)
        merge_mirrors(chains, left, right, length);
}

static void expect(const void *context, uint32_t left, uint32_t right)
{
    const Chains *chains = context;
    PREFETCH(&chains->links[chains->links[left].other_end]);
    PREFETCH(&chains->links[right]);
    PREFETCH(&chains->closed[right]);
    PREFETCH(&chains->set->strands.items[right]);
}

/* One direction of each chain, the strictest alignments first. Free the result. */
static Keyed *sorted_heads(Chains *chains, const StrandList *roots, size_t *count)
{
    Keyed *heads = NEW(Keyed, roots->count);
    EACH(root, *roots) {
        if (chains->closed[*root] & 1 << HEAD)
            continue;
        const Link *link = &chains->links[*root];
        uint64_t key = (uint64_t)~link->alignment.modulus << 32 | link->alignment.phase;
        /* A chain that ends off its alignment forces padding, unless it comes last. */
        key = key << 1 | ((link->alignment.phase + link->size) % link->alignment.modulus != 0);
        heads[(*count)++] = (Keyed){key, *root};
        if (chains->set->sides == 2)
            rule_out(chains, link->other_end ^ 1);
    }
    cp_sort_keyed(heads, *count);
    return heads;
}

/* Sets the start of each chain's head, and returns the size of all. */
static uint32_t lay_chains(Chains *chains, const StrandList *roots, uint32_t *starts)
{
    size_t count = 0;
    Keyed *heads = sorted_heads(chains, roots, &count);
    VECTOR(Queue) queues = {0};
    for (size_t i = 0; i < count; i++) {
        if (!i || heads[i].key >> 1 != heads[i - 1].key >> 1)
            PUSH(queues, (Queue){i, i, chains->links[heads[i].value].alignment});
        LAST(queues).end++;
    }
    uint32_t size = 0;
    while (queues.count) {
        Queue *best = queues.items;
        EACH(queue, queues)
            if (padding_before(queue->alignment, size) < padding_before(best->alignment, size))
                best = queue;
        const uint32_t head = heads[best->next++].value;
        starts[head] = size + padding_before(best->alignment, size);
        size = starts[head] + chains->links[head].size;
        if (best->next == best->end)
            memmove(best, best + 1, (size_t)(queues.items + --queues.count - best) * sizeof *best);
    }
    RELEASE(queues);
    free(heads);
    return size;
}

/* Undoing the merges finds every strand's start. Unlike walking along the chains, it does not wait
 * for memory at each step. */
static Tour tour_of(Chains *chains, const StrandList *roots)
{
    uint32_t *starts = NEW(uint32_t, chains->set->strands.count);
    memset(starts, 0xff, chains->set->strands.count * sizeof *starts);
    Tour tour = {.size = lay_chains(chains, roots, starts)};
    while (chains->merges.count) {
        const Merge *undone = &chains->merges.items[--chains->merges.count];
        if (starts[undone->head] != NOWHERE)
            starts[undone->right] = starts[undone->head] + undone->offset;
    }
    tour.stops = NEW(Stop, roots->count);
    EACH(root, *roots)
        if (starts[*root] != NOWHERE)
            tour.stops[tour.count++] = (Stop){*root, starts[*root]};
    free(starts);
    return tour;
}

Tour cp_greedy_tour(const StrandSet *set, const StrandList *roots, bool overlap)
{
    const size_t count = set->strands.count;
    Chains chains = {set, NEW(Link, count), NEW(uint8_t, count), {0}};
    RESERVE(chains.merges, roots->count);
    for (uint32_t i = 0; i < count; i++) {
        const Strand *strand = &set->strands.items[i];
        chains.links[i] = (Link){i, strand->size, strand->alignment};
    }
    if (overlap)
        cp_join(set, roots, &(JoinClient){&chains, chains.closed, consider, MAX_OFFERS, expect});
    Tour tour = tour_of(&chains, roots);
    RELEASE(chains.merges);
    free(chains.links);
    free(chains.closed);
    return tour;
}

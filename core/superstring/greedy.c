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
enum { MAX_OFFERS = 64, BOTH_ENDS = 1 << TAIL | 1 << HEAD };

typedef struct {
    uint32_t next, overlap; /* with the next strand of the chain */
    uint32_t other_end;     /* valid at both ends of a chain */
    uint32_t size;          /* of the chain; valid at its head, as is the alignment */
    Alignment alignment;
} Link;

typedef struct {
    const StrandSet *set;
    Link *links;
    uint8_t *closed;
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
    links[head].size += links[right].size - length;
    links[head].other_end = tail;
    links[tail].other_end = head;
    links[left].next = right;
    links[left].overlap = length;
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

static void lay_chain(const Chains *chains, uint32_t head, Tour *tour)
{
    tour->size += padding_before(chains->links[head].alignment, tour->size);
    for (uint32_t strand = head; strand != NO_STRAND; strand = chains->links[strand].next) {
        tour->stops[tour->count++] = (Stop){strand, tour->size};
        tour->size += chains->set->strands.items[strand].size - chains->links[strand].overlap;
    }
}

static Tour lay_chains(Chains *chains, const StrandList *roots)
{
    size_t count = 0;
    Keyed *heads = sorted_heads(chains, roots, &count);
    VECTOR(Queue) queues = {0};
    for (size_t i = 0; i < count; i++) {
        if (!i || heads[i].key >> 1 != heads[i - 1].key >> 1)
            PUSH(queues, (Queue){i, i, chains->links[heads[i].value].alignment});
        LAST(queues).end++;
    }
    Tour tour = {.stops = NEW(Stop, roots->count)};
    while (queues.count) {
        Queue *best = queues.items;
        EACH(queue, queues)
            if (padding_before(queue->alignment, tour.size) <
                padding_before(best->alignment, tour.size))
                best = queue;
        lay_chain(chains, heads[best->next++].value, &tour);
        if (best->next == best->end)
            memmove(best, best + 1, (size_t)(queues.items + --queues.count - best) * sizeof *best);
    }
    RELEASE(queues);
    free(heads);
    return tour;
}

Tour cp_greedy_tour(const StrandSet *set, const StrandList *roots, bool overlap)
{
    const size_t count = set->strands.count;
    Chains chains = {set, NEW(Link, count), NEW(uint8_t, count)};
    for (uint32_t i = 0; i < count; i++) {
        const Strand *strand = &set->strands.items[i];
        chains.links[i] = (Link){NO_STRAND, 0, i, strand->size, strand->alignment};
    }
    if (overlap)
        cp_join(set, roots, &(JoinClient){&chains, chains.closed, consider, MAX_OFFERS});
    Tour tour = lay_chains(&chains, roots);
    free(chains.links);
    free(chains.closed);
    return tour;
}

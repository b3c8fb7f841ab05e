/* The Aho-Corasick automaton of all strands.
 *
 * With the strands "abc" and "b", the node "ab" falls back to "b", its longest proper suffix that
 * is also a node. A strand ends there, so "b" lies in "abc".
 *
 *   1. Sort the strands. Each then adds one node at every depth beyond what it shares with the
 *      one before, and a node's children are neighbours.
 *   2. Count the nodes of each level, and fill the levels from left to right.
 *   3. Find the fallbacks level by level. A node inherits its fallback's match.
 */
#include "core/superstring/trie.h"

#include "core/superstring/sort.h"
#include "core/support/bits.h"

#include <endian.h>

enum { LABELS = 256, WORD_BYTES = 8, NODES_PER_TABLE = 64 };

/* A strand touches more levels than the processor can follow, so each is fetched this far ahead. */
enum { SPARE_NODES = 32 };

/* Needed only while building. A node's children end where the next node's begin. */
typedef struct {
    uint32_t first_child, fallback;
} TrieNode;

typedef struct {
    TrieNode *nodes;
    uint8_t *labels;
    uint32_t count;
    uint32_t tabled_count; /* the first nodes, where most searches end, have a table */
    uint8_t *places;       /* by such a node and a label: which child may have it */
} Nodes;

static uint32_t common_prefix(const Strand *a, const Strand *b)
{
    const uint32_t limit = LESSER(a->size, b->size);
    uint32_t length = 0;
    while (length + 8 <= limit && memcmp(a->bytes + length, b->bytes + length, 8) == 0)
        length += 8;
    while (length < limit && a->bytes[length] == b->bytes[length])
        length++;
    return length;
}

static const Strand *next_strand(const StrandSet *set, const StrandList *sorted, size_t rank)
{
    const Strand *strands = set->strands.items;
    if (rank + 2 * AHEAD < sorted->count) {
        PREFETCH(&strands[sorted->items[rank + 2 * AHEAD]]);
        PREFETCH(strands[sorted->items[rank + AHEAD]].bytes);
    }
    return &strands[sorted->items[rank]];
}

static TrieBranch *measure_branches(const StrandSet *set, const StrandList *sorted)
{
    TrieBranch *branches = NEW(TrieBranch, sorted->count);
    const Strand *previous = NULL;
    for (size_t rank = 0; rank < sorted->count; rank++) {
        const Strand *strand = next_strand(set, sorted, rank);
        branches[rank] = (TrieBranch){previous ? common_prefix(previous, strand) : 0, strand->size};
        previous = strand;
    }
    return branches;
}

/* Points `path` just before the first node of each level, and returns the number of nodes. */
static uint32_t rewind_path(Trie *trie, uint32_t max_depth)
{
    uint32_t *path = trie->path;
    memset(path, 0, ((size_t)max_depth + 2) * sizeof *path);
    for (size_t rank = 0; rank < trie->sorted.count; rank++) {
        path[trie->branches[rank].shared + 1]++;
        path[trie->branches[rank].size + 1]--;
    }
    uint32_t width = 0;
    uint32_t last = 0;
    for (uint32_t depth = 1; depth <= max_depth + 1; depth++) {
        width += path[depth];
        path[depth] = last;
        last += width;
    }
    return last + 1;
}

void cp_trie_enter(Trie *trie, size_t rank)
{
    const uint32_t size = trie->branches[rank].size;
    for (uint32_t depth = trie->branches[rank].shared + 1; depth <= size; depth++) {
        trie->path[depth]++;
        PREFETCH(&trie->match[trie->path[depth] + SPARE_NODES]);
    }
}

static void fill_levels(Trie *trie, const StrandSet *set, Nodes *all)
{
    uint32_t *path = trie->path;
    all->nodes[0] = (TrieNode){1, 0};
    all->nodes[all->count].first_child = all->count;
    memset(trie->match, 0xff, all->count * sizeof *trie->match);
    for (size_t rank = 0; rank < trie->sorted.count; rank++) {
        const Strand *strand = next_strand(set, &trie->sorted, rank);
        for (uint32_t depth = trie->branches[rank].shared + 1; depth <= strand->size; depth++) {
            const uint32_t node = ++path[depth];
            PREFETCH(&all->nodes[node + SPARE_NODES]);
            PREFETCH(&all->labels[node + SPARE_NODES]);
            all->labels[node] = strand->bytes[depth - 1];
            all->nodes[node] = (TrieNode){path[depth + 1] + 1, 0};
        }
        if (trie->branches[rank].shared < strand->size)
            trie->match[path[strand->size]] = trie->sorted.items[rank];
    }
}

/* The first place of `label` among eight bytes, or 8. Having no branch, it is never mispredicted.
 */
static uint32_t place_in_word(const uint8_t *labels, uint8_t label)
{
    const uint64_t ones = UINT64_MAX / UINT8_MAX;
    uint64_t word;
    memcpy(&word, labels, sizeof word);
    word = le64toh(word) ^ label * ones;
    return trailing_zeros((word - ones) & ~word & ones << 7) / 8;
}

/* 0 if there is none. */
static uint32_t child_of(const Nodes *all, uint32_t node, uint8_t label)
{
    const uint32_t first = all->nodes[node].first_child;
    const uint32_t count = all->nodes[node + 1].first_child - first;
    if (node < all->tabled_count) {
        const uint32_t child = first + all->places[node * LABELS + label];
        return ((count > 0) & (all->labels[child] == label)) ? child : 0;
    }
    if (count <= WORD_BYTES) {
        const uint32_t place = place_in_word(all->labels + first, label);
        return place < count ? first + place : 0;
    }
    const uint8_t *found = memchr(all->labels + first, label, count);
    return found ? (uint32_t)(found - all->labels) : 0;
}

static uint32_t fallback_of(const Nodes *all, uint32_t parent, uint8_t label)
{
    uint32_t found = 0;
    while (parent && !found) {
        parent = all->nodes[parent].fallback;
        found = child_of(all, parent, label);
    }
    return found;
}

static void fill_tables(Nodes *all)
{
    all->tabled_count = LESSER(all->count / NODES_PER_TABLE, 1U + LABELS);
    all->places = NEW(uint8_t, all->tabled_count *LABELS);
    for (uint32_t node = 0; node < all->tabled_count; node++) {
        const uint32_t first = all->nodes[node].first_child;
        for (uint32_t child = first; child < all->nodes[node + 1].first_child; child++)
            all->places[node * LABELS + all->labels[child]] = (uint8_t)(child - first);
    }
}

static void link_fallbacks(Nodes *all)
{
    TrieNode *nodes = all->nodes;
    for (uint32_t parent = 0; parent < all->count; parent++) {
        if (parent + 2 * AHEAD < all->count) {
            PREFETCH(&nodes[nodes[parent + 2 * AHEAD].fallback]);
            PREFETCH(&all->labels[nodes[nodes[parent + AHEAD].fallback].first_child]);
        }
        for (uint32_t node = nodes[parent].first_child; node < nodes[parent + 1].first_child;
             node++)
            nodes[node].fallback = fallback_of(all, parent, all->labels[node]);
    }
}

static void inherit_matches(Trie *trie, const Nodes *all)
{
    for (uint32_t node = 1; node < all->count; node++) {
        const uint32_t inherited = trie->match[all->nodes[node].fallback];
        if (trie->match[node] == NO_STRAND)
            trie->match[node] = inherited;
        else
            trie->shorter[trie->match[node]] = inherited;
    }
}

Trie cp_trie_build(const StrandSet *set)
{
    Trie trie = {0};
    const Strand *strands = set->strands.items;
    uint32_t max_depth = 0;
    for (uint32_t strand = 0; strand < set->strands.count; strand++) {
        max_depth = GREATER(max_depth, strands[strand].size);
        if (is_possible(strands[strand].alignment))
            PUSH(trie.sorted, strand);
    }
    cp_sort_by_bytes(set, &trie.sorted);
    trie.branches = measure_branches(set, &trie.sorted);

    trie.path = NEW(uint32_t, (size_t)max_depth + 2);
    Nodes all = {.count = rewind_path(&trie, max_depth)};
    const size_t room = (size_t)all.count + SPARE_NODES;
    all.nodes = cp_reallocate(NULL, room, sizeof *all.nodes);
    all.labels = NEW(uint8_t, room);
    trie.match = cp_reallocate(NULL, room, sizeof *trie.match);
    trie.shorter = NEW(uint32_t, set->strands.count);
    fill_levels(&trie, set, &all);
    fill_tables(&all);
    link_fallbacks(&all);
    inherit_matches(&trie, &all);
    free(all.nodes);
    free(all.labels);
    free(all.places);
    rewind_path(&trie, max_depth);
    return trie;
}

void cp_trie_free(Trie *trie)
{
    RELEASE(trie->sorted);
    free(trie->branches);
    free(trie->path);
    free(trie->match);
    free(trie->shorter);
}

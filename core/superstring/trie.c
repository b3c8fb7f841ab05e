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

enum { FEW_CHILDREN = 4, ALL_CHILDREN = 256 };

/* Needed only while building. A node's children end where the next node's begin. */
typedef struct {
    uint32_t first_child, fallback;
} Node;

typedef struct {
    Node *nodes;
    uint8_t *labels;
    uint32_t count;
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

/* Points `path` just before the first node of each level, and returns the number of nodes. */
static uint32_t rewind_path(Trie *trie, const StrandSet *set, uint32_t max_depth)
{
    uint32_t *path = trie->path;
    memset(path, 0, ((size_t)max_depth + 2) * sizeof *path);
    for (size_t rank = 0; rank < trie->sorted.count; rank++) {
        path[trie->shared[rank] + 1]++;
        path[set->strands.items[trie->sorted.items[rank]].size + 1]--;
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

void cp_trie_enter(Trie *trie, const StrandSet *set, size_t rank)
{
    const uint32_t size = set->strands.items[trie->sorted.items[rank]].size;
    for (uint32_t depth = trie->shared[rank] + 1; depth <= size; depth++)
        trie->path[depth]++;
}

static void fill_levels(Trie *trie, const StrandSet *set, Nodes *all)
{
    uint32_t *path = trie->path;
    all->nodes[0] = (Node){1, 0};
    all->nodes[all->count].first_child = all->count;
    memset(trie->match, 0xff, all->count * sizeof *trie->match);
    for (size_t rank = 0; rank < trie->sorted.count; rank++) {
        const Strand *strand = &set->strands.items[trie->sorted.items[rank]];
        for (uint32_t depth = trie->shared[rank] + 1; depth <= strand->size; depth++) {
            const uint32_t node = ++path[depth];
            all->labels[node] = strand->bytes[depth - 1];
            all->nodes[node].first_child = path[depth + 1] + 1;
        }
        if (trie->shared[rank] < strand->size)
            trie->match[path[strand->size]] = trie->sorted.items[rank];
    }
}

/* 0 if there is none. */
static uint32_t child_of(const Nodes *all, uint32_t node, uint8_t label)
{
    const uint32_t first = all->nodes[node].first_child;
    const uint32_t count = all->nodes[node + 1].first_child - first;
    if (count == ALL_CHILDREN)
        return first + label;
    if (count > FEW_CHILDREN) {
        const uint8_t *found = memchr(all->labels + first, label, count);
        return found ? (uint32_t)(found - all->labels) : 0;
    }
    for (uint32_t child = first; child < first + count; child++)
        if (all->labels[child] == label)
            return child;
    return 0;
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

static void link_fallbacks(Trie *trie, Nodes *all)
{
    for (uint32_t node = 1, parent = 0; node < all->count; node++) {
        while (all->nodes[parent + 1].first_child <= node)
            parent++;
        const uint32_t fallback = fallback_of(all, parent, all->labels[node]);
        all->nodes[node].fallback = fallback;
        if (trie->match[node] == NO_STRAND)
            trie->match[node] = trie->match[fallback];
        else
            trie->shorter[trie->match[node]] = trie->match[fallback];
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
    trie.shared = NEW(uint32_t, trie.sorted.count);
    for (size_t rank = 1; rank < trie.sorted.count; rank++)
        trie.shared[rank] =
            common_prefix(&strands[trie.sorted.items[rank - 1]], &strands[trie.sorted.items[rank]]);

    trie.path = NEW(uint32_t, (size_t)max_depth + 2);
    Nodes all = {.count = rewind_path(&trie, set, max_depth)};
    all.nodes = cp_reallocate(NULL, (size_t)all.count + 1, sizeof *all.nodes);
    all.labels = cp_reallocate(NULL, all.count, 1);
    trie.match = cp_reallocate(NULL, all.count, sizeof *trie.match);
    trie.shorter = NEW(uint32_t, set->strands.count);
    fill_levels(&trie, set, &all);
    link_fallbacks(&trie, &all);
    free(all.nodes);
    free(all.labels);
    rewind_path(&trie, set, max_depth);
    return trie;
}

void cp_trie_free(Trie *trie)
{
    RELEASE(trie->sorted);
    free(trie->shared);
    free(trie->path);
    free(trie->match);
    free(trie->shorter);
}

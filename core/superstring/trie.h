/* Finds the strands that end at each byte of every other strand. */
#ifndef CONSTPACK_CORE_SUPERSTRING_TRIE_H
#define CONSTPACK_CORE_SUPERSTRING_TRIE_H

#include "core/superstring/strands.h"

typedef struct {
    uint32_t shared; /* bytes in common with the strand before */
    uint32_t size;
} TrieBranch;

/* A node stands for a prefix of some strand. Nodes are numbered level by level from the root, 0. */
typedef struct {
    StrandList sorted;    /* the usable strands in dictionary order */
    TrieBranch *branches; /* for each of those */
    uint32_t *path;       /* by depth: the nodes of the strand last entered */
    uint32_t *match;      /* by node: the longest strand that ends its prefix, or NO_STRAND */
    uint32_t *shorter;    /* by strand: the longest shorter strand that ends it, or NO_STRAND */
} Trie;

Trie cp_trie_build(const StrandSet *set);
void cp_trie_free(Trie *trie);

/* Sets `path` to that of sorted.items[rank]. Call it for each rank in turn, from 0. */
void cp_trie_enter(Trie *trie, size_t rank);

#endif

/* Disjoint sets of the numbers below some count. A set is named by its least member. */
#ifndef CONSTPACK_CORE_SUPPORT_PARTITION_H
#define CONSTPACK_CORE_SUPPORT_PARTITION_H

#include "core/support/memory.h"

/* Every number in a set of its own. Release with free(). */
static inline size_t *partition_new(size_t count)
{
    size_t *parents = NEW(size_t, count);
    for (size_t i = 0; i < count; i++)
        parents[i] = i;
    return parents;
}

static inline size_t partition_find(size_t *parents, size_t member)
{
    while (parents[member] != member) {
        parents[member] = parents[parents[member]];
        member = parents[member];
    }
    return member;
}

static inline void partition_join(size_t *parents, size_t one, size_t other)
{
    one = partition_find(parents, one);
    other = partition_find(parents, other);
    parents[GREATER(one, other)] = LESSER(one, other);
}

#endif

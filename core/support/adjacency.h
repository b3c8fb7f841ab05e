/* Numbered items filed under numbered keys, such as edges under the nodes that they leave. */
#ifndef CONSTPACK_CORE_SUPPORT_ADJACENCY_H
#define CONSTPACK_CORE_SUPPORT_ADJACENCY_H

#include "core/support/numbers.h"

typedef struct {
    uint32_t item, next;
} AdjacencyLink;

/* A zeroed one is empty. */
typedef struct {
    Numbers heads; /* by key: 1 + the index of its newest link */
    VECTOR(AdjacencyLink) links;
} Adjacency;

static inline void adjacency_add(Adjacency *lists, uint32_t key, uint32_t item)
{
    while (lists->heads.count <= key)
        PUSH(lists->heads, 0);
    PUSH(lists->links, (AdjacencyLink){item, lists->heads.items[key]});
    lists->heads.items[key] = (uint32_t)lists->links.count;
}

static inline const AdjacencyLink *adjacency_link(const Adjacency *lists, uint32_t number)
{
    return number ? &lists->links.items[number - 1] : NULL;
}

static inline const AdjacencyLink *adjacency_first(const Adjacency *lists, uint32_t key)
{
    return key < lists->heads.count ? adjacency_link(lists, lists->heads.items[key]) : NULL;
}

static inline void adjacency_free(Adjacency *lists)
{
    RELEASE(lists->heads);
    RELEASE(lists->links);
}

/* Newest first. */
#define EACH_LINK(link, lists, key)                                                                \
    for (const AdjacencyLink *link = adjacency_first(&(lists), key); link;                         \
         link = adjacency_link(&(lists), link->next))

#endif

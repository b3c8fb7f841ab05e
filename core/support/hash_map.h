/* A map from 64-bit hashes to numbers. A zeroed map is empty. */
#ifndef CONSTPACK_CORE_SUPPORT_HASH_MAP_H
#define CONSTPACK_CORE_SUPPORT_HASH_MAP_H

#include "core/support/hash.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
    struct HashSlot *slots;
    size_t count, capacity;
} HashMap;

/* The number kept under `hash`, which starts at 0. The pointer holds until the next call. */
uint32_t *cp_hash_map_at(HashMap *map, uint64_t hash);
/* As above, but NULL for a hash that was never added. */
uint32_t *cp_hash_map_find(const HashMap *map, uint64_t hash);
void cp_hash_map_free(HashMap *map);

#endif

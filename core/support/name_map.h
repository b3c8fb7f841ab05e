/* A hash map from byte strings to numbers. A zeroed map is empty; an absent key reads as 0. */
#ifndef CONSTPACK_CORE_SUPPORT_NAME_MAP_H
#define CONSTPACK_CORE_SUPPORT_NAME_MAP_H

#include "core/support/hash.h"
#include "core/support/memory.h"

#include <stdint.h>

typedef struct {
    const char *key; /* NULL in a free entry */
    uint32_t size, value;
} NameEntry;

typedef struct {
    NameEntry *entries;
    size_t count, capacity;
    Arena keys;
} NameMap;

uint32_t name_map_get(const NameMap *map, const void *key, size_t size);
/* Adds the key if it is absent. The pointer lasts until the next key is added. */
uint32_t *name_map_at(NameMap *map, const void *key, size_t size);
void name_map_free(NameMap *map);

#endif

/* A hash map from byte strings to numbers. A zeroed map is empty; an absent key reads as 0. */
#ifndef CONSTPACK_NAME_MAP_H
#define CONSTPACK_NAME_MAP_H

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

/* Continues the hash `seed` over more bytes. */
uint64_t hash_bytes(uint64_t seed, const void *bytes, size_t size);
uint64_t hash_number(uint64_t seed, uint64_t number);
uint64_t hash_string(uint64_t seed, const char *string);

#endif

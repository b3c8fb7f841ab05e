#include "core/support/name_map.h"

#include <stdlib.h>
#include <string.h>

static NameEntry *find_entry(const NameMap *map, const void *key, size_t size)
{
    for (uint64_t at = hash_bytes(0, key, size);; at++) {
        NameEntry *entry = &map->entries[at & (map->capacity - 1)];
        if (!entry->key || (entry->size == size && memcmp(entry->key, key, size) == 0))
            return entry;
    }
}

static void grow(NameMap *map)
{
    NameEntry *old = map->entries;
    size_t old_capacity = map->capacity;
    map->capacity = GREATER(old_capacity * 2, 16);
    map->entries = NEW(NameEntry, map->capacity);
    for (size_t i = 0; i < old_capacity; i++)
        if (old[i].key)
            *find_entry(map, old[i].key, old[i].size) = old[i];
    free(old);
}

uint32_t name_map_get(const NameMap *map, const void *key, size_t size)
{
    return map->count ? find_entry(map, key, size)->value : 0;
}

uint32_t *name_map_at(NameMap *map, const void *key, size_t size)
{
    if (map->count * 2 >= map->capacity)
        grow(map);
    NameEntry *entry = find_entry(map, key, size);
    if (!entry->key) {
        *entry = (NameEntry){cp_arena_copy(&map->keys, key, size), (uint32_t)size, 0};
        map->count++;
    }
    return &entry->value;
}

void name_map_free(NameMap *map)
{
    free(map->entries);
    cp_arena_free(&map->keys);
    *map = (NameMap){0};
}

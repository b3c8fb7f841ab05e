#include "core/support/hash_map.h"

#include "core/support/memory.h"

#include <assert.h>
#include <stdbool.h>
#include <stdlib.h>

struct HashSlot {
    uint64_t hash;
    uint32_t number;
    bool is_used;
};

static struct HashSlot *slot_for(const HashMap *map, uint64_t hash)
{
    assert(map->count < map->capacity); /* else the search might not end */
    size_t at = (size_t)hash & (map->capacity - 1);
    while (map->slots[at].is_used && map->slots[at].hash != hash)
        at = (at + 1) & (map->capacity - 1);
    return &map->slots[at];
}

static void grow(HashMap *map)
{
    HashMap larger = {.count = map->count, .capacity = GREATER(map->capacity * 4, 64)};
    larger.slots = NEW(struct HashSlot, larger.capacity);
    for (size_t i = 0; i < map->capacity; i++)
        if (map->slots[i].is_used)
            *slot_for(&larger, map->slots[i].hash) = map->slots[i];
    free(map->slots);
    *map = larger;
}

uint32_t *cp_hash_map_at(HashMap *map, uint64_t hash)
{
    if (map->count * 2 >= map->capacity)
        grow(map);
    struct HashSlot *slot = slot_for(map, hash);
    map->count += !slot->is_used;
    slot->hash = hash;
    slot->is_used = true;
    return &slot->number;
}

uint32_t *cp_hash_map_find(const HashMap *map, uint64_t hash)
{
    struct HashSlot *slot = map->count ? slot_for(map, hash) : NULL;
    return slot && slot->is_used ? &slot->number : NULL;
}

void cp_hash_map_free(HashMap *map)
{
    free(map->slots);
    *map = (HashMap){0};
}

/* Results of earlier runs, found by a digest of all that they depend on.
 *
 * An entry appears by a rename and carries a digest of its own, so parallel runs and kills leave no
 * half entry that could be believed. Every failure here only makes a miss. */
#ifndef CONSTPACK_SYSTEM_CACHE_H
#define CONSTPACK_SYSTEM_CACHE_H

#include "core/support/digest.h"
#include "core/support/text.h"

typedef struct {
    const char *folder;
    uint64_t limit;    /* bytes */
    uint64_t identity; /* of this build of constpack, whose entries no other build uses */
    bool has_grown;
    Arena arena;
} Cache;

/* From the environment; NULL if that names none. It need not exist. */
const char *cache_folder(Arena *arena);
/* Takes the folder and the limit from the environment. False if there is to be no cache. Either
 * way, release with cache_close. */
bool cache_open(Cache *cache);
/* Removes the entries that were used longest ago, until the rest fit the limit. */
void cache_close(Cache *cache);

Digest cache_key(const Cache *cache, const char *kind, const Text *inputs);
Digest cache_key_of_digest(const Cache *cache, const char *kind, const Digest *input);
/* Appends the entry to `contents`. */
bool cache_get(const Cache *cache, const Digest *key, Text *contents);
void cache_put(Cache *cache, const Digest *key, const Text *contents);
void cache_remove(const Cache *cache, const Digest *key);
/* Stores nothing if the file cannot be read. */
void cache_put_file(Cache *cache, const Digest *key, const char *path);

#endif

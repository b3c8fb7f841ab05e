#include "tool/system/cache.h"

#include "core/support/codec.h"
#include "tool/system/files.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CACHE_VERSION = 1, DEFAULT_MEGABYTES = 512 };

static const char format[] = "cache entry", suffix[] = ".constpack";

typedef struct {
    const char *name;
    struct timespec used;
    uint64_t bytes;
} CachedFile;

static const char *setting(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

const char *cache_folder(Arena *arena)
{
    if (setting("CONSTPACK_CACHE"))
        return setting("CONSTPACK_CACHE");
    if (setting("XDG_CACHE_HOME"))
        return path_join(arena, setting("XDG_CACHE_HOME"), "constpack");
    return setting("HOME") ? path_join(arena, setting("HOME"), ".cache/constpack") : NULL;
}

bool cache_open(Cache *cache)
{
    *cache = (Cache){0};
    const char *megabytes = setting("CONSTPACK_CACHE_MB"),
               *libclang = setting("CONSTPACK_LIBCLANG");
    char *end = NULL;
    uint64_t limit = megabytes ? strtoull(megabytes, &end, 10) : 0;
    cache->limit = (megabytes && !*end ? LESSER(limit, UINT32_MAX) : DEFAULT_MEGABYTES) << 20;
    cache->identity = file_identity("/proc/self/exe") ^ (libclang ? file_identity(libclang) : 0);
    cache->folder = cache_folder(&cache->arena);
    return cache->limit && cache->identity && cache->folder && folders_make(cache->folder);
}

Digest cache_key(const Cache *cache, const char *kind, const Text *inputs)
{
    Text all = {0};
    Digest digest = digest_of(text_string(inputs), inputs->count);
    text_printf(&all, "%s %s %llx ", CONSTPACK_VERSION, kind, (unsigned long long)cache->identity);
    text_append(&all, &digest, sizeof digest);
    digest = digest_of(all.items, all.count);
    RELEASE(all);
    return digest;
}

Digest cache_key_of_digest(const Cache *cache, const char *kind, const Digest *input)
{
    Text inputs = {0};
    text_append(&inputs, input, sizeof *input);
    Digest key = cache_key(cache, kind, &inputs);
    RELEASE(inputs);
    return key;
}

static const char *entry_path(const Cache *cache, const Digest *key, Arena *arena)
{
    return arena_printf(arena, "%s/%s%s", cache->folder, digest_spelling(key, arena), suffix);
}

bool cache_get(const Cache *cache, const Digest *key, Text *contents)
{
    Arena arena = {0};
    Text stored = {0};
    const char *path = entry_path(cache, key, &arena);
    file_read(path, &stored);
    Codec codec = unseal(format, CACHE_VERSION, text_string(&stored), stored.count);
    Digest own_key = {{0}};
    code_bytes(&codec, &own_key, sizeof own_key);
    bool is_hit = !codec.is_damaged && memcmp(&own_key, key, sizeof own_key) == 0;
    if (is_hit) {
        text_append(contents, codec.at, (size_t)(codec.end - codec.at));
        utimensat(AT_FDCWD, path, NULL, 0);
    }
    RELEASE(stored);
    cp_arena_free(&arena);
    return is_hit;
}

void cache_put(Cache *cache, const Digest *key, const Text *contents)
{
    Arena arena = {0};
    Text keyed = {0}, stored = {0};
    text_append(&keyed, key, sizeof *key);
    text_append(&keyed, contents->items, contents->count);
    seal(&stored, format, CACHE_VERSION, &keyed);
    /* If a kill leaves this file behind, it ages and goes like any entry. */
    char *staged = arena_printf(&arena, "%s/new-XXXXXX%s", cache->folder, suffix);
    int descriptor = mkostemps(staged, (int)strlen(suffix), O_CLOEXEC);
    if (descriptor >= 0 && !(descriptor_finish(descriptor, stored.items, stored.count) &&
                             rename(staged, entry_path(cache, key, &arena)) == 0))
        unlink(staged);
    cache->has_grown = true;
    RELEASE(keyed);
    RELEASE(stored);
    cp_arena_free(&arena);
}

void cache_put_file(Cache *cache, const Digest *key, const char *path)
{
    Text contents = {0};
    if (file_read(path, &contents))
        cache_put(cache, key, &contents);
    RELEASE(contents);
}

void cache_remove(const Cache *cache, const Digest *key)
{
    Arena arena = {0};
    unlink(entry_path(cache, key, &arena));
    cp_arena_free(&arena);
}

static int newest_first(const void *left, const void *right)
{
    const struct timespec *a = &((const CachedFile *)left)->used,
                          *b = &((const CachedFile *)right)->used;
    return a->tv_sec != b->tv_sec ? ORDER(b->tv_sec, a->tv_sec) : ORDER(b->tv_nsec, a->tv_nsec);
}

/* Only files with our suffix, in case the folder holds others. */
static void trim(Cache *cache, DIR *folder)
{
    VECTOR(CachedFile) files = {0};
    struct stat status;
    int descriptor = dirfd(folder);
    assert(descriptor >= 0);
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (ends_with(entry->d_name, suffix) &&
            fstatat(descriptor, entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0)
            PUSH(files, (CachedFile){arena_string(&cache->arena, entry->d_name), status.st_mtim,
                                     (uint64_t)status.st_size});
    SORT(files, newest_first);
    uint64_t total = 0;
    EACH(file, files) {
        total += file->bytes;
        if (total > cache->limit)
            unlinkat(descriptor, file->name, 0);
    }
    RELEASE(files);
}

void cache_close(Cache *cache)
{
    DIR *folder = cache->has_grown ? opendir(cache->folder) : NULL;
    if (folder) {
        trim(cache, folder);
        closedir(folder);
    }
    cp_arena_free(&cache->arena);
}

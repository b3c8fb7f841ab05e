#include "tool/link/history.h"

#include "core/support/codec.h"
#include "tool/link/journal.h"
#include "tool/system/files.h"
#include "tool/system/lock.h"

#include <string.h>

/* A parallel build may link the first passes of many images before any second one. */
enum { KEPT_LINKS = 8, MOST_LINKS = 64, MOST_ADDRESSES = 100000 };
enum { HISTORY_VERSION = 2, AMBIGUOUS = INT32_MAX };
static const char format[] = "history";

uint32_t hash_of_object(const LinkObject *object)
{
    return (uint32_t)hash_bytes(0, object->contents.bytes, object->contents.size);
}

bool is_number(const Symbol *symbol)
{
    return !symbol->section && !symbol->is_undefined && symbol->offset;
}

uint32_t hash_of_number(const Symbol *symbol)
{
    return (uint32_t)hash_bytes(symbol->offset, symbol->name, strlen(symbol->name));
}

NameMap index_addresses(const Object *image)
{
    NameMap index = {0};
    for (uint32_t i = 0; i < image->symbols.count; i++) {
        const Symbol *symbol = &image->symbols.items[i];
        if (!symbol->section || symbol->is_dynamic || !(symbol->is_function || symbol->is_data))
            continue;
        uint32_t *number = name_map_at(&index, symbol->name, strlen(symbol->name));
        *number = *number ? AMBIGUOUS : i + 1;
    }
    return index;
}

const Symbol *find_address(const Object *image, const NameMap *index, const char *name)
{
    uint32_t number = name_map_get(index, name, strlen(name));
    return number && number != AMBIGUOUS ? &image->symbols.items[number - 1] : NULL;
}

static void code_history(Codec *codec, History *history)
{
    CODE_LENGTH(codec, history->links);
    EACH(link, history->links) {
        code_string(codec, &link->output, &history->arena);
        code_require(codec, link->output != NULL);
        code_string(codec, &link->build, &history->arena);
        CODE_LENGTH(codec, link->addresses);
        EACH(address, link->addresses) {
            code_string(codec, &address->name, &history->arena);
            code_require(codec, address->name != NULL);
            CODE(codec, address->plain);
            CODE(codec, address->delivered);
        }
        CODE_LENGTH(codec, link->inputs);
        EACH(hash, link->inputs)
            CODE(codec, *hash);
    }
}

static Digest history_key(const Cache *cache, Arena *arena)
{
    Text folder = {0};
    text_add(&folder, current_folder(arena));
    Digest key = cache_key(cache, format, &folder);
    RELEASE(folder);
    return key;
}

void history_read(History *history, const Cache *cache)
{
    *history = (History){0};
    if (!cache)
        return;
    Digest key = history_key(cache, &history->arena);
    Text stored = {0};
    cache_get(cache, &key, &stored);
    Codec codec = unseal(format, HISTORY_VERSION, text_string(&stored), stored.count);
    code_history(&codec, history);
    if (!codec_succeeded(&codec))
        history_free(history);
    RELEASE(stored);
}

static PastLink describe_link(const Survey *survey, const Object *image, Arena *arena)
{
    const Object *plain = &survey->plain.image;
    PastLink link = {path_absolute(arena, survey->bench.command->output), .build = current_build()};
    NameMap before = index_addresses(plain), after = index_addresses(image);
    EACH(symbol, plain->symbols) {
        const Symbol *delivered = find_address(image, &after, symbol->name);
        if (delivered && find_address(plain, &before, symbol->name) == symbol)
            PUSH(link.addresses, (Placing){symbol->name, symbol->offset, delivered->offset});
        if (is_number(symbol))
            PUSH(link.inputs, hash_of_number(symbol));
    }
    EACH(object, survey->inputs.objects)
        PUSH(link.inputs, hash_of_object(object));
    name_map_free(&before);
    name_map_free(&after);
    return link;
}

void history_add(const Survey *survey, const Object *image, Cache *cache)
{
    if (!cache)
        return;
    History old, new = {0};
    int lock = folder_lock(cache->folder);
    history_read(&old, cache);
    PastLink latest = describe_link(survey, image, &old.arena);
    PUSH(new.links, latest);
    size_t addresses = latest.addresses.count;
    EACH(link, old.links) {
        if (strcmp(link->output, latest.output) == 0)
            continue;
        addresses += link->addresses.count;
        if (new.links.count < (addresses <= MOST_ADDRESSES ? MOST_LINKS : KEPT_LINKS))
            PUSH(new.links, *link);
    }
    Text contents = {0}, stored = {0};
    code_history(&(Codec){.out = &contents}, &new);
    seal(&stored, format, HISTORY_VERSION, &contents);
    Digest key = history_key(cache, &old.arena);
    cache_put(cache, &key, &stored);
    folder_unlock(lock);
    RELEASE(contents);
    RELEASE(stored);
    RELEASE(new.links);
    PUSH(old.links, latest);
    history_free(&old);
}

void history_free(History *history)
{
    EACH(link, history->links) {
        RELEASE(link->addresses);
        RELEASE(link->inputs);
    }
    RELEASE(history->links);
    cp_arena_free(&history->arena);
    *history = (History){0};
}

#include "tool/link/members.h"

#include "core/support/adjacency.h"
#include "core/support/name_map.h"
#include "tool/system/files.h"

#include <errno.h>
#include <string.h>

const char *member_path(const LinkFile *archive, const ArchiveMember *member, Arena *arena)
{
    return path_join(arena, path_folder(arena, archive->path), member->name);
}

static const char *load_thin_member(const LinkFile *archive, ArchiveMember *member, Arena *arena)
{
    if (member->contents.bytes)
        return NULL;
    Text text = {0};
    const char *path = member_path(archive, member, arena);
    const char *cause =
        file_read(path, &text) ? NULL : arena_printf(arena, "%s: %s", path, strerror(errno));
    member->contents.size = text.count;
    member->contents.bytes = text_finish(&text, arena);
    return cause;
}

static bool shows_in_image(const ArchiveMember *member, const NameMap *defined)
{
    Object object;
    bool shows = false;
    object_parse(member->contents.bytes, member->contents.size, &object);
    EACH(symbol, object.symbols)
        shows |= symbol->is_global && !symbol->is_weak && symbol->section &&
                 name_map_get(defined, symbol->name, strlen(symbol->name));
    object_free(&object);
    return shows;
}

/* Keeps those of `namesakes` that define a symbol of the image, if they are as many as the trace
 * says. */
static void choose_namesakes(LinkFile *archive, Numbers *namesakes, size_t count,
                             const Object *image)
{
    NameMap defined = {0};
    Numbers chosen = {0};
    EACH(symbol, image->symbols)
        if (symbol->is_global && symbol->section)
            *name_map_at(&defined, symbol->name, strlen(symbol->name)) = 1;
    EACH(number, *namesakes)
        if (shows_in_image(&archive->members.items[*number], &defined))
            PUSH(chosen, *number);
    archive->is_fixed |= chosen.count != count;
    if (chosen.count == count) {
        namesakes->count = 0;
        EACH(number, chosen)
            PUSH(*namesakes, *number);
    }
    name_map_free(&defined);
    RELEASE(chosen);
}

/* Linkers spell the members of a thin archive each in their own way, so their real paths count. */
static const char *canonical_name(const LinkFile *archive, const char *name, bool is_thin,
                                  Arena *arena)
{
    const char *path =
        is_thin ? path_resolve(arena, member_path(archive, &(ArchiveMember){.name = name}, arena))
                : name;
    return path ? path : name;
}

const char *find_taken_members(LinkFile *archive, const Words *names, const Object *image,
                               ArchiveMembers *taken, Arena *arena)
{
    bool is_thin = archive->members.count && !archive->members.items[0].contents.bytes;
    NameMap keys = {0};
    Adjacency by_name = {0};
    for (size_t i = names->count ? archive->members.count : 0; i--;) {
        const char *name = canonical_name(archive, archive->members.items[i].name, is_thin, arena);
        uint32_t *key = name_map_at(&keys, name, strlen(name));
        *key = *key ? *key : (uint32_t)keys.count;
        adjacency_add(&by_name, *key, (uint32_t)i);
    }
    size_t *counts = NEW(size_t, keys.count + 1);
    Numbers order = {0};
    const char *cause = NULL;
    EACH(spelled, *names) {
        const char *from_here = is_thin ? path_resolve(arena, *spelled) : NULL;
        const char *name = from_here && name_map_get(&keys, from_here, strlen(from_here))
                               ? from_here
                               : canonical_name(archive, *spelled, is_thin, arena);
        uint32_t key = name ? name_map_get(&keys, name, strlen(name)) : 0;
        if (!key)
            cause = arena_printf(arena, "%s has no member %s", archive->path, *spelled);
        else if (!counts[key]++)
            PUSH(order, key);
    }
    for (size_t i = 0; i < order.count && !cause; i++) {
        Numbers namesakes = {0};
        EACH_LINK(link, by_name, order.items[i]) {
            PUSH(namesakes, link->item);
            cause = cause ? cause
                          : load_thin_member(archive, &archive->members.items[link->item], arena);
        }
        if (!cause && namesakes.count > counts[order.items[i]])
            choose_namesakes(archive, &namesakes, counts[order.items[i]], image);
        EACH(number, namesakes)
            PUSH(*taken, archive->members.items[*number]);
        RELEASE(namesakes);
    }
    free(counts);
    RELEASE(order);
    name_map_free(&keys);
    adjacency_free(&by_name);
    return cause;
}

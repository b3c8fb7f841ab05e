#include "tool/link/members.h"

#include "core/support/adjacency.h"

#include <string.h>

void taken_members_start(TakenMembers *taken, const Trial *plain, Origins *origins)
{
    size_t count = FIRST_ORIGIN + origins->known.count;
    *taken =
        (TakenMembers){plain, origins, .counts = NEW(uint32_t, count),
                       .is_mapped = NEW(bool, count), .defined = index_definitions(&plain->image)};
    EACH(load, plain->loads)
        if (!taken->counts[load->origin]++ && load->origin >= FIRST_ORIGIN)
            PUSH(taken->order, load->origin);
    EACH(entry, plain->entries)
        if (entry->file && plain->lists_idle_members)
            taken->is_mapped[find_spelled_origin(origins, entry->file)] = true;
}

void taken_members_free(TakenMembers *taken)
{
    RELEASE(taken->order);
    free(taken->counts);
    free(taken->is_mapped);
    name_map_free(&taken->defined);
}

/* With no section in the map it has no part in the image, unless it went through LTO. */
static bool may_be_taken(const TakenMembers *taken, LinkFile *file, uint32_t origin, Bytes contents)
{
    if (!taken->plain->lists_idle_members || taken->is_mapped[origin])
        return true;
    Object object;
    object_parse(contents.bytes, contents.size, &object);
    bool holds_lto = object.holds_lto;
    object_free(&object);
    file->is_fixed |= holds_lto;
    return holds_lto;
}

bool is_file_taken(const TakenMembers *taken, LinkFile *file)
{
    /* The trace should have named it. */
    file->is_fixed |= !taken->counts[file->origin];
    return !file->thin_archive || may_be_taken(taken, file, file->origin,
                                               (Bytes){file->contents.items, file->contents.count});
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
                             const NameMap *defined)
{
    Numbers chosen = {0};
    EACH(number, *namesakes)
        if (shows_in_image(&archive->archive.members.items[*number], defined))
            PUSH(chosen, *number);
    archive->is_fixed |= chosen.count != count;
    if (chosen.count == count) {
        namesakes->count = 0;
        EACH(number, chosen)
            PUSH(*namesakes, *number);
    }
    RELEASE(chosen);
}

static void add_namesakes(const TakenMembers *taken, LinkFile *archive, uint32_t origin,
                          Numbers *namesakes, Numbers *members)
{
    if (namesakes->count > taken->counts[origin])
        choose_namesakes(archive, namesakes, taken->counts[origin], &taken->defined);
    archive->is_fixed |= namesakes->count > 1 && taken->plain->lists_idle_members;
    EACH(number, *namesakes)
        if (may_be_taken(taken, archive, origin, archive->archive.members.items[*number].contents))
            PUSH(*members, *number);
}

const char *find_taken_members(const TakenMembers *taken, LinkFile *archive, Numbers *members,
                               Arena *arena)
{
    NameMap keys = {0};
    Adjacency by_name = {0};
    for (size_t i = archive->archive.members.count; i--;) {
        const char *name = archive->archive.members.items[i].name;
        uint32_t *key = name_map_at(&keys, name, strlen(name));
        *key = *key ? *key : (uint32_t)keys.count;
        adjacency_add(&by_name, *key, (uint32_t)i);
    }
    const char *cause = NULL;
    EACH(number, taken->order) {
        const LinkOrigin *origin = origin_at(taken->origins, *number);
        if (origin->archive != archive->origin)
            continue;
        Numbers namesakes = {0};
        EACH_LINK(link, by_name, name_map_get(&keys, origin->member, strlen(origin->member)))
            PUSH(namesakes, link->item);
        if (!namesakes.count)
            cause = arena_printf(arena, "%s has no member %s", archive->path, origin->member);
        add_namesakes(taken, archive, *number, &namesakes, members);
        RELEASE(namesakes);
    }
    name_map_free(&keys);
    adjacency_free(&by_name);
    return cause;
}

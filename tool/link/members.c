#include "tool/link/members.h"

#include "core/support/adjacency.h"

#include <string.h>

void taken_members_start(TakenMembers *taken, const Trial *plain, Origins *origins, bool may_fold)
{
    size_t count = FIRST_ORIGIN + origins->known.count;
    *taken = (TakenMembers){plain, origins, .counts = NEW(uint32_t, count),
                            .is_mapped = NEW(bool, count), .may_fold = may_fold};
    EACH(symbol, plain->image.symbols)
        if (symbol->section)
            *name_map_at(&taken->defined, symbol->name, strlen(symbol->name)) = 1;
    EACH(load, plain->loads)
        if (!taken->counts[load->origin]++ && load->origin >= FIRST_ORIGIN)
            PUSH(taken->order, load->origin);
    EACH(entry, plain->entries)
        if (entry->file && lists_idle_members(plain))
            taken->is_mapped[find_spelled_origin(origins, entry->file)] = true;
}

void taken_members_free(TakenMembers *taken)
{
    RELEASE(taken->order);
    free(taken->counts);
    free(taken->is_mapped);
    name_map_free(&taken->defined);
}

static bool may_have_part(Bytes contents, const NameMap *defined)
{
    Object object;
    bool may = object_parse(contents.bytes, contents.size, &object) || object.holds_lto;
    EACH(symbol, object.symbols)
        may |= symbol->is_global && !symbol->is_undefined &&
               name_map_get(defined, symbol->name, strlen(symbol->name));
    object_free(&object);
    return may;
}

/* A member with no section in the map may still have gone through LTO, or been folded into its
 * twin. */
static bool may_be_taken(const TakenMembers *taken, LinkFile *file, uint32_t origin, Bytes contents)
{
    if (!lists_idle_members(taken->plain) || taken->is_mapped[origin])
        return true;
    bool is_in_doubt = taken->may_fold || may_have_part(contents, &taken->defined);
    file->is_fixed |= is_in_doubt;
    return is_in_doubt;
}

bool is_file_taken(const TakenMembers *taken, LinkFile *file)
{
    /* The trace should have named it. */
    file->is_fixed |= !taken->counts[file->origin];
    return !file->thin_archive || may_be_taken(taken, file, file->origin,
                                               (Bytes){file->contents.items, file->contents.count});
}

/* The names of the image's symbols that lie in a section which the map gives to that origin. */
static NameMap find_symbols_from(const TakenMembers *taken, uint32_t origin)
{
    const Object *image = &taken->plain->image;
    NameMap names = {0};
    EACH(entry, taken->plain->entries) {
        if (!entry->file || !entry->size ||
            find_spelled_origin(taken->origins, entry->file) != origin)
            continue;
        EACH(symbol, image->symbols)
            if (symbol->offset - entry->address < entry->size &&
                (symbol->is_function || symbol->is_data) &&
                strcmp(image->sections.items[symbol->section].name, entry->output) == 0)
                *name_map_at(&names, symbol->name, strlen(symbol->name)) = 1;
    }
    return names;
}

/* A namesake was certainly taken if it alone defines such a symbol. If as many are certain as the
 * trace has, the others were not taken. */
static void choose_namesakes(const TakenMembers *taken, LinkFile *archive, uint32_t origin,
                             Numbers *namesakes)
{
    NameMap present = find_symbols_from(taken, origin), definers = {0};
    Numbers certain = {0};
    EACH(number, *namesakes) {
        Bytes contents = archive->archive.members.items[*number].contents;
        Object object;
        object_parse(contents.bytes, contents.size, &object);
        EACH(symbol, object.symbols) {
            if (symbol->is_undefined || !name_map_get(&present, symbol->name, strlen(symbol->name)))
                continue;
            uint32_t *definer = name_map_at(&definers, symbol->name, strlen(symbol->name));
            *definer = *definer ? UINT32_MAX : *number + 1;
        }
        object_free(&object);
    }
    for (size_t i = 0; i < definers.capacity; i++)
        if (definers.entries[i].key && definers.entries[i].value != UINT32_MAX)
            PUSH(certain, definers.entries[i].value - 1);
    sort_distinct(&certain);
    archive->is_fixed |= certain.count != taken->counts[origin];
    if (certain.count == taken->counts[origin]) {
        namesakes->count = 0;
        EACH(number, certain)
            PUSH(*namesakes, *number);
    }
    RELEASE(certain);
    name_map_free(&present);
    name_map_free(&definers);
}

static void add_namesakes(const TakenMembers *taken, LinkFile *archive, uint32_t origin,
                          Numbers *namesakes, Numbers *members)
{
    /* Without its plugin, gcc links twice. */
    if (namesakes->count > taken->counts[origin])
        choose_namesakes(taken, archive, origin, namesakes);
    else
        archive->is_fixed |=
            namesakes->count > 1 && (lists_idle_members(taken->plain) || taken->counts[ORIGIN_LTO]);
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

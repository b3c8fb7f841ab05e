#include "tool/link/origins.h"

#include "tool/object/archive.h"
#include "tool/system/files.h"

#include <string.h>

static const char *identity_of(Origins *origins, const char *path, const char *member)
{
    const char *resolved = file_identity(path) ? path_resolve(&origins->arena, path) : NULL;
    return resolved && member ? arena_printf(&origins->arena, "%s/%s", resolved, member) : resolved;
}

uint32_t find_origin(Origins *origins, const char *path, const char *member)
{
    const char *identity = identity_of(origins, path, member);
    return identity ? name_map_get(&origins->by_identity, identity, strlen(identity)) : NO_ORIGIN;
}

static uint32_t add_origin(Origins *origins, LinkOrigin origin)
{
    const char *identity = identity_of(origins, origin.path, origin.member);
    if (!identity)
        return NO_ORIGIN;
    origin.path = arena_string(&origins->arena, origin.path);
    if (!(*name_map_at(&origins->is_spelled, origin.path, strlen(origin.path)))++)
        PUSH(origins->spellings, origin.path);
    uint32_t *number = name_map_at(&origins->by_identity, identity, strlen(identity));
    if (!*number) {
        *number = FIRST_ORIGIN + (uint32_t)origins->known.count;
        PUSH(origins->known, origin);
    }
    return *number;
}

/* Linkers spell the members of a thin archive each in their own way. */
static LinkOrigin without_thin_archive(LinkOrigin origin, Arena *arena)
{
    if (!origin.member || !is_thin_archive_file(origin.path))
        return origin;
    const char *beside = path_join(arena, path_folder(arena, origin.path), origin.member);
    return (LinkOrigin){.path = file_identity(beside) ? beside : origin.member};
}

LinkOrigin split_spelling(const char *spelling, const char *directory, Arena *arena)
{
    if (file_identity(path_join(arena, directory, spelling)))
        return (LinkOrigin){.path = spelling};
    bool leads = *spelling == '(';
    for (const char *at = spelling + 1; *spelling && *at; at++) {
        if (*at != (leads ? ')' : '(') || (!leads && !ends_with(spelling, ")")))
            continue;
        const char *archive =
            cp_arena_copy(arena, spelling + leads, (size_t)(at - spelling) - leads);
        const char *member = cp_arena_copy(arena, at + 1, strlen(at + 1) - !leads);
        if (file_identity(path_join(arena, directory, archive)))
            return (LinkOrigin){.path = archive, .member = member};
        /* Older linkers say "-lc (/lib/libc.so)". */
        if (starts_with(archive, "-l") && ends_with(archive, " "))
            return (LinkOrigin){.path = member};
    }
    return (LinkOrigin){0};
}

uint32_t origin_number(Origins *origins, const char *spelling)
{
    LinkOrigin origin = split_spelling(spelling, NULL, &origins->arena);
    if (origin.member)
        origin.archive = add_origin(origins, (LinkOrigin){.path = origin.path});
    return origin.path ? add_origin(origins, without_thin_archive(origin, &origins->arena))
                       : NO_ORIGIN;
}

uint32_t find_spelled_origin(Origins *origins, const char *spelling)
{
    uint32_t *number = name_map_at(&origins->by_spelling, spelling, strlen(spelling));
    LinkOrigin origin = *number ? (LinkOrigin){0} : split_spelling(spelling, NULL, &origins->arena);
    if (origin.path) {
        origin = without_thin_archive(origin, &origins->arena);
        *number = find_origin(origins, origin.path, origin.member);
    }
    return *number;
}

const LinkOrigin *origin_at(const Origins *origins, uint32_t number)
{
    assert(number >= FIRST_ORIGIN && number - FIRST_ORIGIN < origins->known.count);
    return &origins->known.items[number - FIRST_ORIGIN];
}

const char *origin_name(Origins *origins, uint32_t number)
{
    if (number < FIRST_ORIGIN)
        return number == ORIGIN_LTO ? "the output of LTO" : "the linker";
    const LinkOrigin *origin = origin_at(origins, number);
    return origin->member ? arena_printf(&origins->arena, "%s(%s)", origin->path, origin->member)
                          : origin->path;
}

void origins_free(Origins *origins)
{
    RELEASE(origins->known);
    RELEASE(origins->spellings);
    name_map_free(&origins->by_spelling);
    name_map_free(&origins->by_identity);
    name_map_free(&origins->is_spelled);
    cp_arena_free(&origins->arena);
}

#include "tool/link/mirror.h"

#include "tool/system/cleanup.h"
#include "tool/system/files.h"
#include "tool/system/scratch.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *likeness_of(Mirror *mirror, const char *real)
{
    assert(*real == '/');
    return arena_printf(&mirror->arena, "%s%s", mirror->root, real[1] ? real : "");
}

/* A folder that cannot be listed gets only the entries that are known to be needed. */
static bool link_entries(Mirror *mirror, const char *folder)
{
    DIR *listing = opendir(folder);
    bool is_linked = true;
    for (struct dirent *entry; is_linked && listing && (entry = readdir(listing));) {
        const char *real = path_join(&mirror->arena, folder, entry->d_name);
        is_linked = symlink(real, likeness_of(mirror, real)) == 0 || errno == EEXIST;
    }
    if (listing)
        closedir(listing);
    return is_linked;
}

/* `folder` is resolved. */
static bool make_likeness(Mirror *mirror, const char *folder)
{
    if (name_map_get(&mirror->has_likeness, folder, strlen(folder)))
        return true;
    if (folder[1] && !make_likeness(mirror, path_folder(&mirror->arena, folder)))
        return false;
    *name_map_at(&mirror->has_likeness, folder, strlen(folder)) = 1;
    PUSH(mirror->folders, folder);
    const char *likeness = likeness_of(mirror, folder);
    unlink(likeness);
    return mkdir(likeness, 0700) == 0 && link_entries(mirror, folder);
}

/* Makes each step of the path stay within the mirror, and gives the real path that it ends at. */
static const char *walk(Mirror *mirror, const char *path)
{
    Arena *arena = &mirror->arena;
    const char *real = *path == '/' ? "/" : current_folder(arena);
    for (const char *at = path; *(at += strspn(at, "/")); at += strcspn(at, "/")) {
        const char *name = cp_arena_copy(arena, at, strcspn(at, "/"));
        const char *step = path_join(arena, real, name), *resolved = path_resolve(arena, step);
        if (!resolved || !make_likeness(mirror, real) ||
            !make_likeness(mirror, path_folder(arena, resolved)))
            return NULL;
        bool is_link = strcmp(step, resolved) != 0 && !is_listed(". ..", name, strlen(name));
        if (is_link) {
            unlink(likeness_of(mirror, step));
            if (symlink(likeness_of(mirror, resolved), likeness_of(mirror, step)) != 0)
                return NULL;
        }
        real = resolved;
    }
    return real;
}

const char *mirror_root(Arena *arena)
{
    return path_join(arena, scratch_folder(), "root");
}

bool mirror_open(Mirror *mirror)
{
    *mirror = (Mirror){0};
    mirror->root = mirror_root(&mirror->arena);
    remove_tree(mirror->root); /* that of an earlier attempt */
    const char *here = current_folder(&mirror->arena);
    mirror->directory = likeness_of(mirror, here);
    return make_likeness(mirror, here);
}

void mirror_free(Mirror *mirror)
{
    RELEASE(mirror->folders);
    RELEASE(mirror->names);
    name_map_free(&mirror->has_likeness);
    name_map_free(&mirror->is_put);
    cp_arena_free(&mirror->arena);
}

const char *mirror_spelling(Mirror *mirror, const char *path)
{
    return *path == '/' ? likeness_of(mirror, path) : path;
}

bool mirror_put(Mirror *mirror, const char *path, Bytes contents)
{
    const char *real = walk(mirror, path);
    if (!real)
        return false;
    const char *copy = likeness_of(mirror, real);
    if (!(*name_map_at(&mirror->is_put, copy, strlen(copy)))++)
        PUSH(mirror->names, arena_string(&mirror->arena, path_base_name(path)));
    /* Written through, the link would change the user's file. */
    return (unlink(copy) == 0 || errno == ENOENT) &&
           file_write(copy, contents.bytes, contents.size);
}

bool mirror_route(Mirror *mirror, const char *path)
{
    const char *real = path_resolve(&mirror->arena, path);
    const char *copy = real ? likeness_of(mirror, real) : "";
    return name_map_get(&mirror->is_put, copy, strlen(copy)) && walk(mirror, path);
}

bool mirror_replaces(Mirror *mirror, const char *spelling)
{
    const char *found =
        path_resolve(&mirror->arena, path_join(&mirror->arena, mirror->directory, spelling));
    return found && name_map_get(&mirror->is_put, found, strlen(found));
}

const char *mirror_claim(Mirror *mirror, const char *path)
{
    const char *folder = walk(mirror, path_folder(&mirror->arena, path));
    if (!folder || !make_likeness(mirror, folder))
        return NULL;
    const char *place =
        likeness_of(mirror, path_join(&mirror->arena, folder, path_base_name(path)));
    return unlink(place) == 0 || errno == ENOENT ? place : NULL;
}

void mirror_list_created(Mirror *mirror, Words *paths)
{
    EACH(folder, mirror->folders) {
        DIR *listing = opendir(likeness_of(mirror, *folder));
        for (struct dirent *entry; listing && (entry = readdir(listing));) {
            const char *real = path_join(&mirror->arena, *folder, entry->d_name);
            const char *made = likeness_of(mirror, real);
            struct stat status;
            if (entry->d_type != DT_LNK && lstat(made, &status) == 0 && S_ISREG(status.st_mode) &&
                !name_map_get(&mirror->is_put, made, strlen(made)))
                PUSH(*paths, real);
        }
        if (listing)
            closedir(listing);
    }
}

void mirror_hide(const Mirror *mirror, Text *text)
{
    if (mirror->root)
        text_replace(text, mirror->root, "");
}

#include "tool/link/stack_usage.h"

#include "tool/cli/messages.h"
#include "tool/object/attachment.h"
#include "tool/system/files.h"
#include "tool/system/lock.h"
#include "tool/system/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *usage_file(const char *object, Arena *arena)
{
    const char *dot = strrchr(path_base_name(object), '.');
    return arena_printf(arena, "%.*s.su", (int)(dot ? (size_t)(dot - object) : strlen(object)),
                        object);
}

static const char *plain_copy(const char *usage, Arena *arena)
{
    return arena_printf(arena, "%s.plain", usage);
}

/* Under LTO it is the link that writes such files. */
bool start_stack_usage(const CompilerCommand *command, const char *object, Arena *arena)
{
    if (command->uses_lto || !has_flag(&command->side_flags, "-fstack-usage"))
        return false;
    unlink(plain_copy(usage_file(object, arena), arena));
    return true;
}

static bool carries_snapshot(const char *path, const Snapshot *snapshot)
{
    Object object = {0};
    Bytes stored = file_identity(path) && !object_read(path, &object)
                       ? find_attachment((Bytes){0}, &object)
                       : (Bytes){0};
    Digest digest = digest_of(stored.bytes ? stored.bytes : "", stored.size);
    object_free(&object);
    return memcmp(&digest, &snapshot->digest, sizeof digest) == 0;
}

/* A snapshot is only data, so the path in it counts only if this very object lies there. */
static const char *find_object(const Survey *survey, const LinkObject *object, Arena *arena)
{
    const char *written = object->snapshot.stack_usage_of;
    const char *paths[] = {survey->inputs.files.items[object->file].path,
                           path_join(arena, object->snapshot.compilation.directory, written),
                           written};
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        if (carries_snapshot(paths[i], &object->snapshot) &&
            file_identity(usage_file(paths[i], arena)))
            return paths[i];
    return NULL;
}

static bool is_newer(const char *path, const char *other)
{
    struct stat a, b;
    return stat(path, &a) == 0 && stat(other, &b) == 0 &&
           (a.st_mtim.tv_sec != b.st_mtim.tv_sec ? a.st_mtim.tv_sec > b.st_mtim.tv_sec
                                                 : a.st_mtim.tv_nsec > b.st_mtim.tv_nsec);
}

/* `packed` is NULL if the image has the plain object. */
static bool update_file(const char *usage, const PackOutput *packed, Arena *arena)
{
    const char *plain = plain_copy(usage, arena);
    /* ccache brings a new file without running us. */
    if (is_newer(usage, plain))
        unlink(plain);
    if (!packed)
        return !file_identity(plain) || rename(plain, usage) == 0;
    return (file_identity(plain) || file_install(usage, plain)) &&
           file_install(usage_file(packed->object, arena), usage) &&
           utimensat(AT_FDCWD, plain, NULL, 0) == 0;
}

void update_stack_usage(const Survey *survey, const Program *program, bool is_packed)
{
    Arena *arena = survey->bench.command->arena;
    EACH(object, survey->inputs.objects) {
        const char *path =
            object->snapshot.stack_usage_of ? find_object(survey, object, arena) : NULL;
        const PackOutput *packed = is_packed ? packed_output(program, object) : NULL;
        if (!path)
            continue;
        int lock = folder_lock(path_folder(arena, path));
        if (!update_file(usage_file(path, arena), packed, arena))
            show_note("cannot write %s: %s", usage_file(path, arena), strerror(errno));
        folder_unlock(lock);
    }
}

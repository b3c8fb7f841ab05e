#include "tool/system/output.h"

#include "tool/system/cleanup.h"
#include "tool/system/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* What SIGKILL may leave behind is hidden, and is not named like a source or an object. */
static const char staging_name[] = ".constpack-unfinished";

static mode_t new_file_mode(void)
{
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

static bool write_and_rename(char *pattern, const char *path, mode_t mode, const void *bytes,
                             size_t size)
{
    int descriptor = mkostemp(pattern, O_CLOEXEC);
    if (descriptor < 0)
        return false;
    fchmod(descriptor, mode);
    if (descriptor_finish(descriptor, bytes, size) && rename(pattern, path) == 0)
        return true;
    int cause = errno;
    unlink(pattern);
    errno = cause;
    return false;
}

static bool write_beside(const char *path, mode_t mode, const void *bytes, size_t size)
{
    Arena arena = {0};
    char *pattern = arena_printf(&arena, "%s-XXXXXX",
                                 path_join(&arena, path_folder(&arena, path), staging_name));
    sigset_t signals;
    signals_hold(&signals);
    bool is_written = write_and_rename(pattern, path, mode, bytes, size);
    signals_release(&signals);
    cp_arena_free(&arena);
    return is_written;
}

bool file_replace(const char *path, const void *bytes, size_t size)
{
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode))
        return file_write(path, bytes, size);
    Arena arena = {0};
    const char *resolved = path_resolve(&arena, path);
    bool replaced = write_beside(resolved ? resolved : path,
                                 exists ? status.st_mode & 0777 : new_file_mode(), bytes, size);
    cp_arena_free(&arena);
    return replaced;
}

bool file_install(const char *from, const char *to)
{
    struct stat status;
    Text contents = {0};
    bool is_installed = stat(from, &status) == 0 && file_read(from, &contents) &&
                        write_beside(to, status.st_mode & 0777, contents.items, contents.count);
    RELEASE(contents);
    return is_installed;
}

typedef struct {
    const FileCopy *copies;
    size_t count, placed;
    const char *staging, *culprit;
    Words made_folders;
    Arena arena;
} Filling;

static bool make_folders(Filling *filling, const char *folder)
{
    if (!*folder || access(folder, F_OK) == 0)
        return true;
    if (!make_folders(filling, path_folder(&filling->arena, folder)))
        return false;
    if (mkdir(folder, 0777) != 0)
        return errno == EEXIST;
    PUSH(filling->made_folders, folder);
    return true;
}

static const char *staged(Filling *filling, size_t which, const char *age)
{
    return arena_printf(&filling->arena, "%s/%zu.%s", filling->staging, which, age);
}

static bool stage(Filling *filling, size_t which)
{
    const FileCopy *copy = &filling->copies[which];
    Text contents = {0};
    bool is_read = file_read(copy->from, &contents);
    filling->culprit = is_read ? copy->to : copy->from;
    bool is_staged = is_read &&
                     file_write(staged(filling, which, "new"), contents.items, contents.count) &&
                     make_folders(filling, path_folder(&filling->arena, copy->to));
    RELEASE(contents);
    return is_staged;
}

static bool stage_and_place(Filling *filling)
{
    remove_tree(filling->staging);
    if (mkdir(filling->staging, 0777) != 0)
        return false;
    for (size_t i = 0; i < filling->count; i++)
        if (!stage(filling, i))
            return false;
    for (; filling->placed < filling->count; filling->placed++) {
        const char *path = filling->culprit = filling->copies[filling->placed].to;
        /* A second name keeps the old file for `undo`. If there is none, undoing removes. */
        bool is_kept = link(path, staged(filling, filling->placed, "old")) == 0;
        (void)is_kept;
        if (rename(staged(filling, filling->placed, "new"), path) != 0)
            return false;
    }
    return true;
}

static void undo(Filling *filling)
{
    for (size_t i = 0; i < filling->placed; i++)
        if (rename(staged(filling, i, "old"), filling->copies[i].to) != 0)
            unlink(filling->copies[i].to);
    remove_tree(filling->staging);
    for (size_t i = filling->made_folders.count; i-- > 0;)
        rmdir(filling->made_folders.items[i]);
}

bool folder_fill(const char *folder, const FileCopy *copies, size_t count, const char **culprit)
{
    Filling filling = {.copies = copies, .count = count, .culprit = folder};
    filling.staging = path_join(&filling.arena, folder, staging_name);
    int lock =
        make_folders(&filling, folder) ? open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (lock >= 0)
        flock(lock, LOCK_EX);
    sigset_t signals;
    signals_hold(&signals);
    bool filled = lock >= 0 && stage_and_place(&filling);
    int cause = errno;
    if (filled)
        remove_tree(filling.staging);
    else
        undo(&filling);
    if (lock >= 0)
        close(lock);
    signals_release(&signals);
    *culprit = filling.culprit;
    RELEASE(filling.made_folders);
    cp_arena_free(&filling.arena);
    errno = cause;
    return filled;
}

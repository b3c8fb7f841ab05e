#include "tool/system/files.h"

#include "core/support/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { READ_BYTES = 4096 };

ssize_t descriptor_read(int descriptor, Text *contents)
{
    RESERVE(*contents, contents->count + READ_BYTES + 1);
    ssize_t size = TEMP_FAILURE_RETRY(read(descriptor, contents->items + contents->count,
                                           contents->capacity - contents->count - 1));
    if (size > 0)
        contents->count += (size_t)size;
    contents->items[contents->count] = '\0';
    return size;
}

bool descriptor_write(int descriptor, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t written =
            TEMP_FAILURE_RETRY(write(descriptor, (const char *)bytes + done, size - done));
        if (written < 0)
            return false;
        done += (size_t)written;
    }
    return true;
}

/* Keeps the errno of an earlier failure. */
static bool close_after(int descriptor, bool succeeded)
{
    int cause = errno;
    bool closed = close(descriptor) == 0;
    if (!succeeded)
        errno = cause;
    return succeeded && closed;
}

bool descriptor_finish(int descriptor, const void *bytes, size_t size)
{
    return close_after(descriptor, descriptor_write(descriptor, bytes, size));
}

bool file_read(const char *path, Text *contents)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    struct stat status;
    if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode))
        RESERVE(*contents, contents->count + (size_t)status.st_size + READ_BYTES + 1);
    ssize_t size;
    do
        size = descriptor_read(descriptor, contents);
    while (size > 0);
    return close_after(descriptor, size == 0);
}

size_t file_read_start(const char *path, char *bytes, size_t room)
{
    int descriptor = file_identity(path) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return 0;
    ssize_t size = TEMP_FAILURE_RETRY(read(descriptor, bytes, room));
    close(descriptor);
    return size < 0 ? 0 : (size_t)size;
}

bool file_write(const char *path, const void *bytes, size_t size)
{
    int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    return descriptor >= 0 && descriptor_finish(descriptor, bytes, size);
}

const char *path_join(Arena *arena, const char *directory, const char *path)
{
    if (!directory || !*directory || *path == '/')
        return arena_string(arena, path);
    return arena_printf(arena, "%s%s%s", directory, ends_with(directory, "/") ? "" : "/", path);
}

const char *path_folder(Arena *arena, const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? cp_arena_copy(arena, path, GREATER((size_t)(slash - path), 1)) : "";
}

const char *path_base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_resolve(Arena *arena, const char *path)
{
    char resolved[PATH_MAX];
    return realpath(*path ? path : ".", resolved) ? arena_string(arena, resolved) : NULL;
}

const char *current_folder(Arena *arena)
{
    const char *folder = path_resolve(arena, ".");
    return folder ? folder : "/";
}

const char *path_absolute(Arena *arena, const char *path)
{
    const char *at = *path == '/' ? path : path_join(arena, current_folder(arena), path);
    Text clean = {0};
    while (*(at += strspn(at, "/"))) {
        size_t length = strcspn(at, "/");
        if (is_listed("..", at, length)) {
            while (clean.count && clean.items[--clean.count] != '/')
                continue;
        } else if (!is_listed(".", at, length)) {
            text_add(&clean, "/");
            text_append(&clean, at, length);
        }
        at += length;
    }
    if (!clean.count)
        text_add(&clean, "/");
    return text_finish(&clean, arena);
}

const char *path_foresee(Arena *arena, const char *path)
{
    const char *resolved = path_resolve(arena, path);
    if (resolved || !*path)
        return resolved ? resolved : current_folder(arena);
    const char *folder = path_foresee(arena, path_folder(arena, path));
    const char *planned = path_absolute(arena, path_join(arena, folder, path_base_name(path)));
    resolved = path_resolve(arena, planned);
    return resolved ? resolved : planned;
}

const char *path_relative(Arena *arena, const char *folder, const char *path)
{
    for (;;) {
        folder += strspn(folder, "/");
        path += strspn(path, "/");
        size_t length = strcspn(folder, "/");
        if (!length || length != strcspn(path, "/") || memcmp(folder, path, length) != 0)
            break;
        folder += length;
        path += length;
    }
    Text way = {0};
    for (; *folder; folder += strspn(folder, "/")) {
        text_add(&way, "../");
        folder += strcspn(folder, "/");
    }
    text_add(&way, *path || way.count ? path : ".");
    return text_finish(&way, arena);
}

const char *path_for_display(Arena *arena, const char *path)
{
    const char *absolute = path_absolute(arena, path);
    const char *relative = path_relative(arena, current_folder(arena), absolute);
    return starts_with(relative, "../") ? absolute : relative;
}

bool folders_make(const char *path)
{
    Arena arena = {0};
    const char *above = path_folder(&arena, path);
    bool is_made = mkdir(path, 0777) == 0 || errno == EEXIST;
    if (!is_made && errno == ENOENT && *above && folders_make(above))
        is_made = mkdir(path, 0777) == 0 || errno == EEXIST;
    cp_arena_free(&arena);
    return is_made;
}

uint64_t file_identity(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return 0;
    uint64_t parts[] = {(uint64_t)status.st_size, (uint64_t)status.st_mtim.tv_sec,
                        (uint64_t)status.st_mtim.tv_nsec};
    return hash_values(0, parts, COUNT_OF(parts)) | 1;
}

const char *mirrored_path(const char *source, Arena *arena)
{
    /* Links keep their names, unless ".." or an absolute path makes the spelling unreliable. */
    const char *folder = path_folder(arena, source);
    bool is_plain = *source != '/' && !starts_with(source, "../") && !strstr(source, "/../");
    folder = is_plain ? path_absolute(arena, folder) : path_foresee(arena, folder);
    const char *way = path_relative(arena, current_folder(arena),
                                    path_join(arena, folder, path_base_name(source)));
    char *place = arena_string(arena, way);
    for (char *at = place; starts_with(at, "../"); at += strlen("../"))
        at[0] = at[1] = '_';
    return place;
}

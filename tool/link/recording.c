#include "tool/link/recording.h"

#include "tool/link/stack_usage.h"
#include "tool/object/attachment.h"
#include "tool/object/code_digest.h"
#include "tool/summary/snapshot.h"
#include "tool/system/cleanup.h"
#include "tool/system/files.h"
#include "tool/system/output.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

/* The object keeps its time, so that a source saved meanwhile still counts as newer. */
static bool replace_object(const char *path, const Text *contents)
{
    struct stat original;
    if (stat(path, &original) != 0 || !file_replace(path, contents->items, contents->count))
        return false;
    utimensat(AT_FDCWD, path, (struct timespec[]){original.st_atim, original.st_mtim}, 0);
    return true;
}

static const char *add_snapshot(Snapshot *known, const char *path, Text *contents, Arena *arena)
{
    Object object;
    Text snapshot = {0};
    Bytes bytes = {contents->items, contents->count};
    const char *cause = object_parse(bytes.bytes, bytes.size, &object);
    if (is_bitcode(bytes.bytes, bytes.size))
        cause = NULL;
    /* A cache that ran us for this very compile gives one back. */
    if (!cause && !find_attachment(bytes, &object).bytes) {
        known->code = digest_of_code(bytes, &object);
        cause = snapshot_take(known, &snapshot, arena);
        if (!cause)
            cause = attach(contents, &snapshot, arena);
        if (!cause && !replace_object(path, contents))
            cause = arena_printf(arena, "cannot write %s: %s", path, strerror(errno));
    }
    RELEASE(snapshot);
    object_free(&object);
    return cause;
}

const char *record_snapshot(const CompilerCommand *command, const char *source, const char *object,
                            Arena *arena)
{
    Snapshot known = {command->compilation,
                      .stack_usage_of = start_stack_usage(command, object, arena) ? object : NULL};
    known.compilation.source = source;
    Text contents = {0};
    /* Left by an interrupted build, the bare object would pass for up to date. */
    cleanup_set_path(CLEANUP_OUTPUT, object);
    const char *cause = file_read(object, &contents)
                            ? add_snapshot(&known, object, &contents, arena)
                            : strerror(errno);
    cleanup_set_path(CLEANUP_OUTPUT, NULL);
    RELEASE(contents);
    return cause;
}

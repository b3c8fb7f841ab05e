#include "tool/report/log.h"

#include "tool/compiler/words.h"
#include "tool/report/json.h"
#include "tool/system/files.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>

bool log_append(const char *path, const char *object, const Report *report)
{
    int descriptor = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return false;
    Arena arena = {0};
    json_t *record = report_to_json(report);
    json_object_set_new(record, "object", json_from_bytes(path_absolute(&arena, object)));
    json_object_set_new(record, "directory", json_from_bytes(current_folder(&arena)));
    Text line = {0};
    add_json(&line, record, JSON_COMPACT);
    flock(descriptor, LOCK_EX);
    bool appended = descriptor_finish(descriptor, line.items, line.count);
    RELEASE(line);
    cp_arena_free(&arena);
    return appended;
}

static const char *read_records(const char *path, Arena *arena, json_t *latest)
{
    Text contents = {0};
    const char *message = NULL;
    if (!file_read(path, &contents))
        message = arena_printf(arena, "%s: %s", path, strerror(errno));
    const char *line = text_string(&contents);
    for (size_t number = 1; *line && !message; number++) {
        size_t length = strcspn(line, "\n");
        json_t *record = json_loadb(line, length, 0, NULL);
        const char *object = json_string_value(json_object_get(record, "object"));
        if (object)
            json_object_set(latest, object, record);
        else
            message = arena_printf(arena, "%s:%zu: not a record of launch --log", path, number);
        json_decref(record);
        line += length + (line[length] == '\n');
    }
    RELEASE(contents);
    return message;
}

/* In the order of the objects' names, which does not depend on that of a parallel build. */
static const char *sum_records(json_t *latest, Arena *arena, Report *report)
{
    Words objects = {0};
    for (void *at = json_object_iter(latest); at; at = json_object_iter_next(latest, at))
        PUSH(objects, json_object_iter_key(at));
    words_sort(&objects);
    const char *message = NULL;
    EACH(object, objects) {
        json_t *record = json_object_get(latest, *object);
        const char *directory = json_string_value(json_object_get(record, "directory"));
        if (!report_add_json(report, record, directory, arena))
            message = arena_printf(arena, "the log's record of %s is damaged", *object);
    }
    RELEASE(objects);
    return message;
}

const char *log_sum(const Words *paths, Arena *arena, Report *report)
{
    json_t *latest = json_object();
    const char *message = NULL;
    for (size_t i = 0; i < paths->count && !message; i++)
        message = read_records(paths->items[i], arena, latest);
    if (!message)
        message = sum_records(latest, arena, report);
    json_decref(latest);
    return message;
}

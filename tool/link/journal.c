/* A record is two strings: the path of an image and what to say of it, or two empty ones for a
 * compile. */
#include "tool/link/journal.h"

#include "core/support/name_map.h"
#include "tool/system/files.h"

#include <fcntl.h>
#include <string.h>

const char *current_build(void)
{
    const char *path = getenv(JOURNAL_VARIABLE);
    return path && *path ? path : NULL;
}

bool is_under_build(void)
{
    return current_build() != NULL;
}

/* One write, so that the records of parallel jobs stay whole. */
static void add_record(const char *path, const char *lines)
{
    const char *journal = getenv(JOURNAL_VARIABLE);
    int descriptor = journal ? open(journal, O_WRONLY | O_APPEND | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return;
    Text record = {0};
    text_append(&record, path, strlen(path) + 1);
    text_append(&record, lines, strlen(lines) + 1);
    descriptor_finish(descriptor, record.items, record.count);
    RELEASE(record);
}

void journal_add_compile(void)
{
    add_record("", "");
}

void journal_add_image(const char *path, const Text *lines)
{
    assert(*path == '/');
    add_record(path, text_string(lines));
}

void journal_read(Journal *journal, const char *path, Arena *arena)
{
    *journal = (Journal){0};
    Text text = {0};
    NameMap places = {0};
    file_read(path, &text);
    for (const char *at = text_string(&text), *end = at + text.count; at + strlen(at) < end;) {
        const char *image = at, *lines = at + strlen(at) + 1;
        at = LESSER(lines + strlen(lines) + 1, end);
        journal->compiles += !*image;
        if (!*image)
            continue;
        uint32_t *place = name_map_at(&places, image, strlen(image));
        if (!*place) {
            PUSH(journal->images, NULL);
            *place = (uint32_t)journal->images.count;
        }
        journal->images.items[*place - 1] =
            arena_printf(arena, "%s: %s", path_for_display(arena, image), lines);
    }
    name_map_free(&places);
    RELEASE(text);
}

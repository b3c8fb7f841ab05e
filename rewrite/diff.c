/* The edits already say what changed, so no search for common lines is needed. */
#include "rewrite/diff.h"

#include <string.h>

enum { CONTEXT_LINES = 3 };

/* Whole lines of the original, and what they become. */
typedef struct {
    size_t begin, end;
    Text replacement;
} LineChange;

typedef VECTOR(LineChange) Changes;

static size_t start_of_line(const Text *text, size_t at)
{
    while (at && text->items[at - 1] != '\n')
        at--;
    return at;
}

static size_t start_of_next_line(const Text *text, size_t at)
{
    while (at < text->count && text->items[at++] != '\n')
        continue;
    return at;
}

static size_t count_lines(const char *text, size_t size)
{
    size_t lines = size && text[size - 1] != '\n';
    for (size_t i = 0; i < size; i++)
        lines += text[i] == '\n';
    return lines;
}

/* An edit that puts whole lines in place of whole lines leaves the next line as it is. */
static size_t end_of_change(const Text *original, const TextEdit *edit)
{
    bool is_whole = start_of_line(original, edit->end) == edit->end && ends_with(edit->text, "\n");
    return is_whole ? edit->end : start_of_next_line(original, edit->end);
}

static void collect_changes(const Text *original, const TextEdits *edits, Changes *changes)
{
    for (size_t first = 0, next = 0; first < edits->count; first = next) {
        LineChange change = {.begin = start_of_line(original, edits->items[first].begin)};
        do
            change.end = end_of_change(original, &edits->items[next++]);
        while (next < edits->count &&
               start_of_line(original, edits->items[next].begin) <= change.end);
        add_edited(&change.replacement, original->items, change.begin, change.end,
                   &edits->items[first], next - first);
        PUSH(*changes, change);
    }
}

/* Gives the number of lines added. */
static size_t add_lines(Text *out, char sign, const Text *text, size_t begin, size_t end)
{
    for (size_t at = begin, next = 0; at < end; at = next) {
        next = start_of_next_line(text, at);
        text_append(out, &sign, 1);
        text_append(out, text->items + at, next - at);
        if (text->items[next - 1] != '\n')
            text_add(out, "\n\\ No newline at end of file\n");
    }
    return begin < end ? count_lines(text->items + begin, end - begin) : 0;
}

static size_t lines_on(const Text *text, size_t at, size_t lines)
{
    while (lines--)
        at = start_of_next_line(text, at);
    return at;
}

static size_t lines_back(const Text *text, size_t at, size_t lines)
{
    while (at && lines--)
        at = start_of_line(text, at - 1);
    return at;
}

/* How far the hunks so far have come. */
typedef struct {
    size_t offset, old_lines, new_lines;
} Progress;

static void add_hunk(Text *out, const Text *original, const LineChange *first,
                     const LineChange *last, Progress *progress)
{
    size_t at = lines_back(original, first->begin, CONTEXT_LINES);
    size_t skipped = count_lines(original->items + progress->offset, at - progress->offset);
    size_t common = 0, removed = 0, added = 0;
    Text body = {0};
    for (const LineChange *change = first; change <= last; at = change++->end) {
        common += add_lines(&body, ' ', original, at, change->begin);
        removed += add_lines(&body, '-', original, change->begin, change->end);
        added += add_lines(&body, '+', &change->replacement, 0, change->replacement.count);
    }
    progress->offset = lines_on(original, at, CONTEXT_LINES);
    common += add_lines(&body, ' ', original, at, progress->offset);
    text_printf(out, "@@ -%zu,%zu +%zu,%zu @@\n", progress->old_lines + skipped + 1,
                common + removed, progress->new_lines + skipped + 1, common + added);
    text_append(out, body.items, body.count);
    progress->old_lines += skipped + common + removed;
    progress->new_lines += skipped + common + added;
    RELEASE(body);
}

static void add_file_line(Text *out, const char *marks, const char *side, const char *path)
{
    Text name = {0};
    text_printf(&name, "%s/%s", side, path);
    text_printf(out, "%s ", marks);
    if (strpbrk(path, "\"\\\t\n\r"))
        text_add_c_string(out, name.items);
    else
        text_printf(out, "%s%s", name.items, strchr(path, ' ') ? "\t" : "");
    text_add(out, "\n");
    RELEASE(name);
}

void add_unified_diff(Text *out, const char *path, const Text *original, const TextEdits *edits)
{
    Changes changes = {0};
    collect_changes(original, edits, &changes);
    if (changes.count) {
        add_file_line(out, "---", "a", path);
        add_file_line(out, "+++", "b", path);
    }
    Progress progress = {0};
    for (size_t first = 0, last = 0; first < changes.count; first = ++last) {
        while (last + 1 < changes.count &&
               changes.items[last + 1].begin <=
                   lines_on(original, changes.items[last].end, 2 * (size_t)CONTEXT_LINES))
            last++;
        add_hunk(out, original, &changes.items[first], &changes.items[last], &progress);
    }
    EACH(change, changes)
        RELEASE(change->replacement);
    RELEASE(changes);
}

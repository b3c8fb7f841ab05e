#include "tool/emit/diff.h"

#include "rewrite/diff.h"
#include "tool/emit/source.h"
#include "tool/source/line_keeping.h"
#include "tool/system/files.h"

#include <errno.h>
#include <string.h>

void list_file_edits(FileEdits *edits, const Trace *trace, const SourceEdits *found, Arena *arena)
{
    bool keeps_lines = true;
    EACH(edit, found->edits) {
        const Inclusion *inclusion = &trace->inclusions.items[edit->inclusion];
        const SourceFile *file = inclusion->file;
        if (edit == found->edits.items || edit[-1].inclusion != edit->inclusion)
            keeps_lines = uses_line_numbers(file, trace->code);
        const LineShift *shift =
            shift_at(inclusion, file->tokens.items[token_at(&file->tokens, edit->begin)].line);
        const char *path = path_resolve(arena, file->path);
        PUSH(*edits, (FileEdit){path ? path : arena_string(arena, file->path),
                                *edit,
                                {shift->from, shift->delta, ""},
                                keeps_lines});
        LAST(*edits).edit.inclusion = 0;
        LAST(*edits).edit.text = arena_string(arena, edit->text);
    }
}

static int compare_file_edits(const void *left, const void *right)
{
    const FileEdit *a = left, *b = right;
    int order = strcmp(a->path, b->path);
    if (order || a->edit.begin != b->edit.begin)
        return order ? order : ORDER(a->edit.begin, b->edit.begin);
    return a->edit.end != b->edit.end ? ORDER(a->edit.end, b->edit.end)
                                      : ORDER(a->edit.order, b->edit.order);
}

void join_file_edits(FileEdits *all, const FileEdits *const *lists, size_t count)
{
    NameMap makers = {0}; /* an edit -> 1 + the first unit that made it */
    for (uint32_t unit = 0; unit < count; unit++) {
        EACH(listed, *lists[unit]) {
            const SourceEdit *edit = &listed->edit;
            uint64_t key[] = {hash_string(0, listed->path), edit->begin, edit->end,
                              hash_string(0, edit->text)};
            uint32_t *maker = name_map_at(&makers, key, sizeof key);
            /* One unit may rightly insert the same bracket twice at one place. */
            if (*maker && (*maker != unit + 1 || edit->begin != edit->end))
                continue;
            *maker = unit + 1;
            PUSH(*all, *listed);
        }
    }
    SORT(*all, compare_file_edits);
    name_map_free(&makers);
}

size_t end_of_file(const FileEdits *all, size_t first)
{
    size_t end = first;
    while (end < all->count && strcmp(all->items[first].path, all->items[end].path) == 0)
        end++;
    return end;
}

static void add_file_diff(Text *out, SourceFile *file, const FileEdit *first, const FileEdit *end,
                          const char *banner)
{
    Inclusion inclusion = {.file = file};
    VECTOR(SourceEdit) found = {0};
    TextEdits edits = {0};
    Text top = {0};
    source_file_parse(file);
    PUSH(inclusion.shifts, (LineShift){0, 0, ""});
    EditStyle style = {.shows_original = true, .lets_lines_move = true};
    for (const FileEdit *listed = first; listed < end; listed++)
        style.lets_lines_move &= !listed->keeps_lines;
    add_with_line_ends(
        &top, arena_printf(&file->arena, "%s%s", banner, style.lets_lines_move ? "" : "#line 1\n"),
        file_line_end(file));
    size_t start = byte_order_mark_size(file->text.items, file->text.count);
    PUSH(edits, (TextEdit){start, start, top.items});
    for (const FileEdit *listed = first; listed < end; listed++) {
        PUSH(found, listed->edit);
        if (listed->shift.from != LAST(inclusion.shifts).from)
            PUSH(inclusion.shifts, listed->shift);
    }
    keep_lines(&edits, &inclusion, found.items, found.count, style, &file->arena);
    const char *folder = path_resolve(&file->arena, ".");
    add_unified_diff(out, folder ? path_relative(&file->arena, folder, file->path) : file->path,
                     &file->text, &edits);
    RELEASE(inclusion.shifts);
    RELEASE(found);
    RELEASE(edits);
    RELEASE(top);
}

const char *emit_diff(Text *out, const Selection *selection, const FileEdits *all, Arena *arena)
{
    const char *error = NULL;
    for (size_t first = 0; first < all->count && !error; first = end_of_file(all, first)) {
        const FileEdit *listed = &all->items[first];
        const Unit *unit =
            &selection->units[selection->tables.tables.items[listed->edit.owner].unit];
        SourceFile file = {.path = listed->path};
        if (file_read(file.path, &file.text))
            add_file_diff(out, &file, listed, all->items + end_of_file(all, first),
                          banner_of(unit, &file.arena));
        else
            error = arena_printf(arena, "constpack: error: %s: %s\n", file.path, strerror(errno));
        source_file_free(&file);
    }
    return error;
}

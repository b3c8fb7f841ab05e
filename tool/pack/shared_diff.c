#include "tool/pack/shared_diff.h"

#include "rewrite/diff.h"
#include "tool/source/line_keeping.h"
#include "tool/system/files.h"
#include "tool/system/workers.h"

#include <errno.h>
#include <string.h>

typedef struct {
    const Blueprint *blueprint;
    const Attempt *all;
    Numbers units; /* those that get edits which they did not ask for */
    Numbers *tables;
} Check;

static const char *path_of(const Attempt *attempt, const FileEdit *edit)
{
    return attempt->strings.items + edit->path;
}

static int compare_file_edits(const void *left, const void *right, void *attempt)
{
    const FileEdit *a = left, *b = right;
    int order = strcmp(path_of(attempt, a), path_of(attempt, b));
    if (order || a->begin != b->begin)
        return order ? order : ORDER(a->begin, b->begin);
    return a->end != b->end ? ORDER(a->end, b->end) : ORDER(a->order, b->order);
}

void join_file_edits(Attempt *all, const Attempt *attempts, size_t count)
{
    NameMap sources = {0}; /* an edit -> 1 + the first unit that made it */
    for (uint32_t unit = 0; unit < count; unit++) {
        const Attempt *attempt = &attempts[unit];
        EACH(edit, attempt->edits) {
            uint64_t key[] = {hash_string(0, path_of(attempt, edit)), edit->begin, edit->end,
                              hash_string(0, attempt->strings.items + edit->text)};
            uint32_t *source = name_map_at(&sources, key, sizeof key);
            /* One unit may rightly insert the same bracket twice at one place. */
            if (*source && (*source != unit + 1 || edit->begin != edit->end))
                continue;
            *source = unit + 1;
            PUSH(all->edits, *edit);
            LAST(all->edits).path = attempt_add_string(all, path_of(attempt, edit));
            LAST(all->edits).text = attempt_add_string(all, attempt->strings.items + edit->text);
        }
    }
    if (all->edits.count)
        qsort_r(all->edits.items, all->edits.count, sizeof(FileEdit), compare_file_edits, all);
    name_map_free(&sources);
}

/* If its scan crashed, it may read any. */
static bool reads_file(const Facts *facts, const char *path)
{
    if (!facts->files.count)
        return true;
    EACH(file, facts->files)
        if (strcmp(facts_string(facts, *file), path) == 0)
            return true;
    return false;
}

/* The end of the edits of the same file. */
static size_t end_of_file(const Attempt *all, size_t first)
{
    size_t end = first;
    while (end < all->edits.count && strcmp(path_of(all, &all->edits.items[first]),
                                            path_of(all, &all->edits.items[end])) == 0)
        end++;
    return end;
}

/* Adds the owners of the edits in the files that the unit reads. */
static void add_owners(const Check *check, uint32_t unit, bool with_source, Numbers *owners)
{
    const Facts *facts = check->blueprint->run->facts[unit];
    const Attempt *all = check->all;
    for (size_t first = 0, end = 0; first < all->edits.count; first = end) {
        const char *path = path_of(all, &all->edits.items[first]);
        end = end_of_file(all, first);
        bool is_source =
            facts->files.count && strcmp(path, facts_string(facts, facts->files.items[0])) == 0;
        if (!reads_file(facts, path) || (is_source && !with_source))
            continue;
        for (size_t i = first; i < end; i++)
            PUSH(*owners, all->edits.items[i].owner);
    }
}

static void check_unit(void *context, size_t task, Text *reply)
{
    const Check *check = context;
    text_add(reply, accepts_shared_edits(check->blueprint, check->units.items[task], check->all)
                        ? "yes"
                        : "");
}

static void collect_check(void *context, size_t task, const Text *reply, const char *cause)
{
    (void)cause;
    const Check *check = context;
    if (reply && reply->count)
        return;
    Numbers owners = {0};
    add_owners(check, check->units.items[task], false, &owners);
    add_owners(check, check->units.items[task], !owners.count, check->tables);
    RELEASE(owners);
}

void find_conflicts(Numbers *tables, const Blueprint *blueprint, const Attempt *all,
                    const Attempt *attempts)
{
    const Run *run = blueprint->run;
    for (size_t i = 1; i < all->edits.count; i++) {
        const FileEdit *b = &all->edits.items[i], *a = b - 1;
        if (a->end > b->begin && strcmp(path_of(all, a), path_of(all, b)) == 0) {
            PUSH(*tables, a->owner);
            PUSH(*tables, b->owner);
        }
    }
    Check check = {blueprint, all, {0}, tables};
    for (uint32_t unit = 0; !tables->count && unit < run->unit_count; unit++) {
        Numbers in_headers = {0}, in_all = {0};
        add_owners(&check, unit, false, &in_headers);
        add_owners(&check, unit, true, &in_all);
        if (in_headers.count || in_all.count != attempts[unit].edits.count)
            PUSH(check.units, unit);
        RELEASE(in_headers);
        RELEASE(in_all);
    }
    workers_run(&(Workers){.count = check.units.count,
                           .jobs = run->options.jobs,
                           .context = &check,
                           .work = check_unit,
                           .collect = collect_check});
    RELEASE(check.units);
}

static void add_file_diff(Text *out, SourceFile *file, const Attempt *all, size_t first, size_t end,
                          const char *banner)
{
    Inclusion inclusion = {.file = file};
    VECTOR(SourceEdit) found = {0};
    TextEdits edits = {0};
    Text top = {0};
    source_file_parse(file);
    PUSH(inclusion.shifts, (LineShift){0, 0, ""});
    add_with_line_ends(&top, arena_printf(&file->arena, "%s#line 1\n", banner),
                       file_line_end(file));
    size_t start = byte_order_mark_size(file->text.items, file->text.count);
    PUSH(edits, (TextEdit){start, start, top.items});
    for (const FileEdit *edit = &all->edits.items[first]; edit < &all->edits.items[end]; edit++) {
        PUSH(found, source_edit_of(all, edit, 0));
        if (edit->shift_from != LAST(inclusion.shifts).from)
            PUSH(inclusion.shifts, (LineShift){edit->shift_from, edit->shift_delta, ""});
    }
    keep_lines(&edits, &inclusion, found.items, found.count, &file->arena);
    const char *folder = path_resolve(&file->arena, ".");
    add_unified_diff(out, folder ? path_relative(&file->arena, folder, file->path) : file->path,
                     &file->text, &edits);
    RELEASE(inclusion.shifts);
    RELEASE(found);
    RELEASE(edits);
    RELEASE(top);
}

bool add_diff(Text *out, const Run *run, const Attempt *all, Text *error)
{
    for (size_t first = 0; first < all->edits.count && !error->count;
         first = end_of_file(all, first)) {
        const FileEdit *edit = &all->edits.items[first];
        SourceFile file = {.path = path_of(all, edit)};
        if (file_read(file.path, &file.text))
            add_file_diff(
                out, &file, all, first, end_of_file(all, first),
                banner_of(&run->units[run->tables.tables.items[edit->owner].unit], &file.arena));
        else
            text_printf(error, "constpack: error: %s: %s\n", file.path, strerror(errno));
        source_file_free(&file);
    }
    return !error->count;
}

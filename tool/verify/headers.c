#include "tool/verify/headers.h"

#include "tool/emit/source.h"
#include "tool/emit/token_edits.h"
#include "tool/system/files.h"
#include "tool/system/workers.h"
#include "tool/verify/tokens.h"

#include <string.h>

typedef struct {
    const ChangeSet *set;
    const FileEdits *all;
    Numbers units; /* those that get edits which they did not ask for */
    Numbers *tables;
} HeaderCheck;

/* If its scan crashed, it may read any. */
static bool reads_file(const Summary *summary, const char *path)
{
    if (!summary->files.count)
        return true;
    EACH(file, summary->files)
        if (strcmp(summary_string(summary, *file), path) == 0)
            return true;
    return false;
}

/* Adds the owners of the edits in the files that the unit reads. */
static void add_owners(const HeaderCheck *check, uint32_t unit, bool with_source, Numbers *owners)
{
    const Summary *summary = &check->set->selection->units[unit].summary;
    const FileEdits *all = check->all;
    for (size_t first = 0, end = 0; first < all->count; first = end) {
        const char *path = all->items[first].path;
        end = end_of_file(all, first);
        bool is_source = summary->files.count &&
                         strcmp(path, summary_string(summary, summary->files.items[0])) == 0;
        if (!reads_file(summary, path) || (is_source && !with_source))
            continue;
        for (size_t i = first; i < end; i++)
            PUSH(*owners, all->items[i].edit.owner);
    }
}

static void adopt_file_edits(Emitter *emitter, const FileEdits *all, SourceEdits *found)
{
    for (uint32_t i = 0; i < emitter->trace.inclusions.count; i++) {
        const char *path =
            path_resolve(&emitter->arena, emitter->trace.inclusions.items[i].file->path);
        EACH(listed, *all) {
            if (path && strcmp(path, listed->path) == 0) {
                PUSH(found->edits, listed->edit);
                LAST(found->edits).inclusion = i;
            }
        }
    }
}

/* Replies if the unit is still the planned program when its files get the edits of all units. */
static void check_unit(void *context, size_t task, Text *reply)
{
    const HeaderCheck *check = context;
    uint32_t unit = check->units.items[task];
    Emitter emitter;
    EditList list = {0};
    SourceEdits found = {0};
    if (!emitter_open(&emitter, check->set, unit)) {
        make_token_edits(&list, check->set, unit, &check->set->unit_changes[unit], false);
        adopt_file_edits(&emitter, check->all, &found);
        if (!emit_source(&emitter, &found) && !check_tokens(&emitter, &list))
            text_add(reply, "yes");
    }
    source_edits_free(&found);
    edits_free(&list);
    emitter_close(&emitter);
}

static void collect_check(void *context, size_t task, const Text *reply, const char *cause)
{
    (void)cause;
    const HeaderCheck *check = context;
    if (reply && reply->count)
        return;
    Numbers owners = {0};
    add_owners(check, check->units.items[task], false, &owners);
    add_owners(check, check->units.items[task], !owners.count, check->tables);
    RELEASE(owners);
}

void find_conflicts(Numbers *tables, const ChangeSet *set, const FileEdits *all,
                    const FileEdits *const *lists)
{
    const Selection *selection = set->selection;
    for (size_t i = 1; i < all->count; i++) {
        const FileEdit *b = &all->items[i], *a = b - 1;
        if (a->edit.end > b->edit.begin && strcmp(a->path, b->path) == 0) {
            PUSH(*tables, a->edit.owner);
            PUSH(*tables, b->edit.owner);
        }
    }
    HeaderCheck check = {set, all, {0}, tables};
    for (uint32_t unit = 0; !tables->count && unit < selection->unit_count; unit++) {
        Numbers in_headers = {0}, in_all = {0};
        add_owners(&check, unit, false, &in_headers);
        add_owners(&check, unit, true, &in_all);
        if (in_headers.count || in_all.count != lists[unit]->count)
            PUSH(check.units, unit);
        RELEASE(in_headers);
        RELEASE(in_all);
    }
    workers_run(&(Workers){.count = check.units.count,
                           .jobs = selection->options.jobs,
                           .context = &check,
                           .work = check_unit,
                           .collect = collect_check});
    RELEASE(check.units);
}

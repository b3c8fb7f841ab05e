#include "tool/driver/scanning.h"

#include "tool/emit/change_set.h"
#include "tool/scan/libclang.h"
#include "tool/scan/scan.h"
#include "tool/scan/unseen.h"
#include "tool/summary/stored.h"
#include "tool/system/files.h"
#include "tool/system/scratch.h"
#include "tool/system/workers.h"

#include <errno.h>
#include <string.h>

typedef struct {
    Unit *units;
    ScanOptions options;
    Cache *cache;
    Numbers missing; /* the units that the cache does not have */
} Scan;

static const char *make_folder(Unit *unit, Arena *arena)
{
    const char *scratch = scratch_folder();
    char *folder = scratch ? arena_printf(arena, "%s/unit-XXXXXX", scratch) : NULL;
    if (!folder || !mkdtemp(folder))
        return arena_printf(arena, "constpack: error: cannot make a temporary folder: %s\n",
                            strerror(errno));
    unit->folder = folder;
    return NULL;
}

static void scan_in_worker(void *context, size_t task, Text *reply)
{
    const Scan *scan = context;
    Summary summary;
    scan_unit(&scan->units[scan->missing.items[task]], &scan->options, &summary);
    summary_store(&summary, reply);
    summary_free(&summary);
}

static Digest scan_key(const Scan *scan, const Unit *unit, const char *kind)
{
    Text inputs = {0};
    text_append(&inputs, &unit->snapshot->digest, sizeof(Digest));
    EACH(prefix, scan->options.watched_prefixes)
        text_printf(&inputs, "%s ", *prefix);
    Digest key = cache_key(scan->cache, kind, &inputs);
    RELEASE(inputs);
    return key;
}

static bool recall_unit(const Scan *scan, Unit *unit)
{
    if (!scan->cache || !unit->snapshot)
        return false;
    Digest summary_key = scan_key(scan, unit, "summary"),
           object_key = scan_key(scan, unit, "baseline");
    Text summary = {0}, object = {0};
    bool is_known =
        cache_get(scan->cache, &summary_key, &summary) &&
        (has_object(unit) || (cache_get(scan->cache, &object_key, &object) &&
                              !object_parse(object.items, object.count, &unit->before))) &&
        !summary_load(&unit->summary, summary.items, summary.count);
    if (!is_known)
        summary_free(&unit->summary);
    RELEASE(summary);
    RELEASE(object);
    return is_known;
}

/* A note may have a cause that passes, such as a libclang that is missing. */
static void remember_unit(const Scan *scan, const Unit *unit, const Text *stored, Arena *arena)
{
    if (!scan->cache || !unit->snapshot || unit->summary.note || unit->summary.error)
        return;
    Digest summary_key = scan_key(scan, unit, "summary"),
           object_key = scan_key(scan, unit, "baseline");
    cache_put_file(scan->cache, &object_key, unit_baseline(unit, arena));
    cache_put(scan->cache, &summary_key, stored);
}

static void collect_summary(void *context, size_t task, const Text *reply, const char *cause)
{
    const Scan *scan = context;
    Unit *unit = &scan->units[scan->missing.items[task]];
    Summary *summary = &unit->summary;
    Arena arena = {0};
    const char *unreadable =
        has_object(unit) ? NULL : object_read(unit_baseline(unit, &arena), &unit->before);
    const char *note = reply ? summary_load(summary, reply->items, reply->count)
                             : arena_printf(&arena, "its analysis %s", cause);
    if (note) {
        summary_free(summary);
        summary_start(summary);
        summary->note = summary_add_string(summary, note);
    }
    if (note && unreadable)
        summary->error =
            summary_add_string(summary, arena_printf(&arena, "constpack: error: %s: %s\n",
                                                     unit->compilation->source, note));
    remember_unit(scan, unit, reply, &arena);
    cp_arena_free(&arena);
}

const char *scan_units(Unit *units, size_t count, const PackOptions *options, Arena *arena)
{
    for (size_t i = 0; i < count; i++) {
        const char *error = make_folder(&units[i], arena);
        if (error)
            return error;
    }
    /* A file without data matters only for what it does with other files' arrays and headers. */
    bool are_related = options->assumed.is_whole_program || options->assumed.spans_configurations ||
                       options->estimate_more;
    const char *prefixes[] = {READER_PREFIX, pool_prefix(options)};
    Scan scan = {
        units,
        {!are_related, options->assumed.spans_configurations, {prefixes, COUNT_OF(prefixes), 0}},
        .cache = options->cache};
    for (uint32_t i = 0; i < count; i++)
        if (!recall_unit(&scan, &units[i]))
            PUSH(scan.missing, i);
    /* Workers inherit the library. If it cannot be loaded, each of them says so. */
    if (scan.missing.count > 1)
        libclang_load(arena);
    workers_run(&(Workers){.count = scan.missing.count,
                           .jobs = options->jobs,
                           .progress = options->show_progress ? "scanning" : NULL,
                           .context = &scan,
                           .work = scan_in_worker,
                           .collect = collect_summary});
    RELEASE(scan.missing);
    Text errors = {0};
    for (size_t i = 0; i < count; i++) {
        expose_unseen_symbols(&units[i]);
        text_add(&errors, summary_string(&units[i].summary, units[i].summary.error));
    }
    const char *said = text_finish(&errors, arena);
    return *said ? said : NULL;
}

void list_files_read(const Unit *units, size_t count, Words *files, Arena *arena)
{
    for (const Unit *unit = units; unit < units + count; unit++) {
        const Compilation *compilation = unit->compilation;
        const char *source =
            path_resolve(arena, path_join(arena, compilation->directory, compilation->source));
        if (source && !unit->summary.files.count)
            PUSH(*files, source);
        EACH(file, unit->summary.files)
            PUSH(*files, arena_string(arena, summary_string(&unit->summary, *file)));
    }
}

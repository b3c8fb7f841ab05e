#include "tool/driver/finishing.h"

#include "tool/emit/object.h"
#include "tool/emit/source.h"
#include "tool/emit/token_edits.h"
#include "tool/system/files.h"
#include "tool/system/output.h"
#include "tool/system/workers.h"

#include <errno.h>
#include <string.h>

typedef struct {
    Job *job;
    Numbers units;
    Arena *arena;
    const char *error;
} LtoCompiles;

static Digest lto_key(const Job *job, uint32_t unit)
{
    return cache_key_of_digest(job->selection.options.cache, "rewrite for LTO",
                               &job->rewrites[unit].key);
}

/* Replies with the error, if there is one. */
static void compile_in_worker(void *context, size_t task, Text *reply)
{
    const LtoCompiles *compiles = context;
    const ChangeSet *set = &compiles->job->set;
    uint32_t unit = compiles->units.items[task];
    Emitter emitter;
    EditList list = {0};
    const char *error = emitter_open(&emitter, set, unit);
    make_token_edits(&list, set, unit, &set->unit_changes[unit], false);
    if (!error)
        error = emit_preprocessed(&emitter, &list);
    CompilerRun run = {emitter.unit->compilation, INPUT_PREPROCESSED,
                       rewritten_text(emitter.unit, OUTPUT_OBJECT, &emitter.arena),
                       .is_delivered = true, .keeps_lto = true};
    if (!error)
        error =
            compile_object(&run, rewritten_object(emitter.unit, &emitter.arena), &emitter.arena);
    text_add(reply, error ? error : "");
    edits_free(&list);
    emitter_close(&emitter);
}

static void collect_compile(void *context, size_t task, const Text *reply, const char *cause)
{
    LtoCompiles *compiles = context;
    uint32_t unit = compiles->units.items[task];
    const Selection *selection = &compiles->job->selection;
    if (!reply || reply->count) {
        compiles->error = reply ? arena_string(compiles->arena, reply->items)
                                : arena_printf(compiles->arena, "compiling for LTO %s\n", cause);
    } else if (selection->options.cache) {
        Digest key = lto_key(compiles->job, unit);
        cache_put_file(selection->options.cache, &key,
                       rewritten_object(&selection->units[unit], compiles->arena));
    }
}

static bool recall_for_lto(const Job *job, uint32_t unit, Arena *arena)
{
    if (!job->selection.options.cache)
        return false;
    Digest key = lto_key(job, unit);
    Text object = {0};
    bool is_known = cache_get(job->selection.options.cache, &key, &object) &&
                    file_write(rewritten_object(&job->selection.units[unit], arena), object.items,
                               object.count);
    RELEASE(object);
    return is_known;
}

const char *compile_for_lto(Job *job, Arena *arena)
{
    LtoCompiles compiles = {.job = job, .arena = arena};
    for (uint32_t unit = 0; unit < job->selection.unit_count; unit++)
        if (job->rewrites[unit].fingerprint && job->selection.units[unit].summary.target.uses_lto &&
            !recall_for_lto(job, unit, arena))
            PUSH(compiles.units, unit);
    workers_run(&(Workers){.count = compiles.units.count,
                           .jobs = job->selection.options.jobs,
                           .context = &compiles,
                           .work = compile_in_worker,
                           .collect = collect_compile});
    RELEASE(compiles.units);
    return compiles.error;
}

/* Writes the scratch file, and adds its copy. `set` must be for OUTPUT_SOURCE. */
static const char *write_for_review(const ChangeSet *set, uint32_t unit, FileCopy *copy,
                                    Arena *arena)
{
    Emitter emitter;
    EditList list = {0};
    SourceEdits found = {0};
    const char *error = emitter_open(&emitter, set, unit);
    if (!error) {
        make_token_edits(&list, set, unit, &set->unit_changes[unit], false);
        find_source_edits(&found, &emitter.trace, &list, false);
        error = found.objections.count ? emit_preprocessed(&emitter, &list)
                                       : emit_source(&emitter, &found);
    }
    const Compilation *compilation = emitter.unit->compilation;
    const char *place =
        mirrored_path(path_join(arena, compilation->directory, compilation->source), arena);
    *copy = (FileCopy){rewritten_text(emitter.unit, OUTPUT_SOURCE, arena),
                       arena_printf(arena, "%s%s", place, found.objections.count ? ".i" : "")};
    error = error ? arena_string(arena, error) : NULL;
    source_edits_free(&found);
    edits_free(&list);
    emitter_close(&emitter);
    return error;
}

const char *keep_sources(const Job *job, const char *folder, Arena *arena)
{
    ChangeSet as_source = job->set;
    as_source.output = OUTPUT_SOURCE;
    VECTOR(FileCopy) copies = {0};
    NameMap places = {0};
    const char *error = NULL, *culprit = folder;
    for (uint32_t unit = 0; unit < job->selection.unit_count && !error; unit++) {
        if (!job->rewrites[unit].fingerprint)
            continue;
        FileCopy copy;
        error = write_for_review(&as_source, unit, &copy, arena);
        /* The name is no source's, so a copy cannot land on one. A file may be linked in two
         * variants. */
        uint32_t earlier = (*name_map_at(&places, copy.to, strlen(copy.to)))++;
        const char *extension = strrchr(copy.to, '.');
        copy.to = arena_printf(arena, "%s/%.*s.packed%.0u%s", folder, (int)(extension - copy.to),
                               copy.to, earlier, extension);
        PUSH(copies, copy);
    }
    if (!error && !folder_fill(folder, copies.items, copies.count, &culprit))
        error = arena_printf(arena, "constpack: error: cannot write %s: %s\n", culprit,
                             strerror(errno));
    name_map_free(&places);
    RELEASE(copies);
    return error;
}

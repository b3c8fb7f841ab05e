#include "tool/driver/verifying.h"

#include "tool/driver/replaying.h"
#include "tool/emit/token_edits.h"
#include "tool/system/files.h"
#include "tool/system/workers.h"
#include "tool/verify/replay.h"
#include "tool/verify/unit.h"

#include <string.h>

typedef struct {
    Job *job;
    Numbers units; /* those whose rewrite is not from this change set */
} StaleUnits;

void rewrite_free(Rewrite *rewrite)
{
    verdict_free(&rewrite->verdict);
    object_free(&rewrite->object);
    *rewrite = (Rewrite){0};
}

/* The snapshot and the edits decide the rewritten code. */
static Digest rewrite_key(const Job *job, uint32_t unit)
{
    EditList list = {0};
    Text inputs = {0};
    make_token_edits(&list, &job->set, unit, &job->set.unit_changes[unit], false);
    text_append(&inputs, &job->selection.units[unit].snapshot->digest, sizeof(Digest));
    EACH(edit, list.edits) {
        uint32_t place[] = {edit->kind, edit->tokens.first, edit->tokens.last};
        text_append(&inputs, place, sizeof place);
        text_append(&inputs, edit->text, strlen(edit->text) + 1);
    }
    Digest key = cache_key(job->selection.options.cache, "rewrite", &inputs);
    RELEASE(inputs);
    edits_free(&list);
    return key;
}

/* The cache has only the object, and no file that the compiler writes beside it. */
static bool is_cacheable(const Job *job, uint32_t unit)
{
    const Snapshot *snapshot = job->selection.units[unit].snapshot;
    return job->selection.options.cache && snapshot && !snapshot->stack_usage_of;
}

/* Only rewrites that held are in the cache. */
static bool recall_rewrite(Job *job, uint32_t unit)
{
    if (!is_cacheable(job, unit))
        return false;
    Rewrite *rewrite = &job->rewrites[unit];
    const char *path = rewritten_object(&job->selection.units[unit], &rewrite->verdict.arena);
    Text object = {0};
    rewrite->key = rewrite_key(job, unit);
    bool is_known = cache_get(job->selection.options.cache, &rewrite->key, &object) &&
                    file_write(path, object.items, object.count) &&
                    !object_parse(object.items, object.count, &rewrite->object);
    RELEASE(object);
    return is_known;
}

static void remember_rewrite(Job *job, uint32_t unit)
{
    Rewrite *rewrite = &job->rewrites[unit];
    if (is_cacheable(job, unit) && verdict_holds(&rewrite->verdict))
        cache_put_file(job->selection.options.cache, &rewrite->key,
                       rewritten_object(&job->selection.units[unit], &rewrite->verdict.arena));
}

static void object_to_all(Verdict *verdict, const ChangeSet *set, uint32_t unit, const char *why,
                          bool is_bug)
{
    EACH(number, set->unit_changes[unit])
        verdict_add(
            verdict,
            (Objection){why, is_bug, change_owner(set, &set->changes.items[*number]), NO_TOKEN});
}

/* A compile may depend on more than its snapshot, as on a file for .incbin. So a new rewrite is
 * made only in a run in which the snapshot still gives the object, whatever the cache remembers. */
static void verify_in_worker(void *context, size_t task, Text *reply)
{
    const StaleUnits *stale = context;
    uint32_t number = stale->units.items[task];
    const Unit *unit = &stale->job->selection.units[number];
    Verdict verdict = {0};
    bool needs_replay = unit->snapshot && !unit->is_replayed && !stale->job->is_replayed[number];
    const char *cause = needs_replay ? check_replay(unit, &verdict.arena) : NULL;
    if (cause && stale->job->selection.options.cache)
        forget_replay(unit, stale->job->selection.options.cache);
    if (cause)
        object_to_all(&verdict, &stale->job->set, number, cause, false);
    else
        verify_unit(&verdict, &stale->job->set, number);
    code_verdict(&(Codec){.out = reply}, &verdict);
    verdict_free(&verdict);
}

static void collect_verdict(void *context, size_t task, const Text *reply, const char *cause)
{
    const StaleUnits *stale = context;
    uint32_t unit = stale->units.items[task];
    Rewrite *rewrite = &stale->job->rewrites[unit];
    if (reply) {
        Codec codec = codec_reading(reply->items, reply->count);
        code_verdict(&codec, &rewrite->verdict);
        assert(codec_succeeded(&codec));
        const char *path =
            rewritten_object(&stale->job->selection.units[unit], &rewrite->verdict.arena);
        cause = verdict_holds(&rewrite->verdict) ? object_read(path, &rewrite->object) : NULL;
    }
    if (cause)
        object_to_all(
            &rewrite->verdict, &stale->job->set, unit,
            arena_printf(&rewrite->verdict.arena, "verifying its rewrite failed: %s", cause), true);
    stale->job->is_replayed[unit] |= verdict_holds(&rewrite->verdict);
    remember_rewrite(stale->job, unit);
}

const char *verify_units(Job *job, Arena *arena)
{
    const PackOptions *options = &job->selection.options;
    StaleUnits stale = {.job = job};
    for (uint32_t unit = 0; unit < job->selection.unit_count; unit++) {
        Rewrite *rewrite = &job->rewrites[unit];
        uint64_t fingerprint = unit_fingerprint(&job->set, unit);
        if (fingerprint == rewrite->fingerprint && verdict_holds(&rewrite->verdict))
            continue;
        rewrite_free(rewrite);
        rewrite->fingerprint = fingerprint;
        if (fingerprint && !recall_rewrite(job, unit))
            PUSH(stale.units, unit);
    }
    workers_run(&(Workers){.count = stale.units.count,
                           .jobs = options->jobs,
                           .progress = options->show_progress ? "verifying" : NULL,
                           .context = &stale,
                           .work = verify_in_worker,
                           .collect = collect_verdict});
    Text errors = {0};
    EACH(unit, stale.units)
        if (job->rewrites[*unit].verdict.error)
            text_add(&errors, job->rewrites[*unit].verdict.error);
    RELEASE(stale.units);
    return errors.count ? text_finish(&errors, arena) : NULL;
}

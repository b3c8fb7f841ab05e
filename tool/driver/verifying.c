#include "tool/driver/verifying.h"

#include "tool/system/workers.h"
#include "tool/verify/unit.h"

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

static void verify_in_worker(void *context, size_t task, Text *reply)
{
    const StaleUnits *stale = context;
    Verdict verdict = {0};
    verify_unit(&verdict, &stale->job->set, stale->units.items[task]);
    code_verdict(&(Codec){.out = reply}, &verdict);
    verdict_free(&verdict);
}

static void object_to_all(Job *job, uint32_t unit, const char *cause)
{
    Verdict *verdict = &job->rewrites[unit].verdict;
    const char *why = arena_printf(&verdict->arena, "verifying its rewrite failed: %s", cause);
    EACH(number, job->set.unit_changes[unit])
        verdict_add(verdict, (Objection){why, true,
                                         change_owner(&job->set, &job->set.changes.items[*number]),
                                         NO_TOKEN});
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
        object_to_all(stale->job, unit, cause);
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
        if (fingerprint)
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

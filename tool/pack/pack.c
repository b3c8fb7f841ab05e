#include "tool/pack/pack.h"

#include "tool/pack/reporting.h"
#include "tool/pack/shared_diff.h"
#include "tool/scan/keys.h"
#include "tool/scan/libclang.h"
#include "tool/system/files.h"
#include "tool/system/scratch.h"
#include "tool/system/workers.h"

#include <errno.h>
#include <string.h>

typedef struct {
    Unit *units;
    size_t count;
    ScanOptions options;
} Scan;

static bool prepare_unit(Unit *unit, const PackInput *input, PackResult *result)
{
    const char *scratch = scratch_folder();
    char *folder = scratch ? arena_printf(&result->arena, "%s/unit-XXXXXX", scratch) : NULL;
    if (!folder || !mkdtemp(folder)) {
        text_printf(&result->error, "constpack: error: cannot make a temporary folder: %s\n",
                    strerror(errno));
        return false;
    }
    *unit = (Unit){.compilation = &input->compilation,
                   .folder = folder,
                   .baseline = input->object,
                   .has_baseline = input->object != NULL};
    if (!unit->has_baseline)
        unit->baseline = unit_file(unit, "original.o", &result->arena);
    return true;
}

static void scan_in_worker(void *context, size_t task, Text *reply)
{
    const Scan *scan = context;
    Facts facts;
    scan_unit(&scan->units[task], &scan->options, &facts);
    facts_send(&facts, reply);
    facts_free(&facts);
}

/* A symbol that only the object knows is used by code that was not analysed: a system header's
 * inline function, asm, or the whole file. */
static void expose_unseen_symbols(Unit *unit)
{
    NameMap seen = {0};
    EACH(node, unit->facts.nodes) {
        const char *name = strrchr(facts_string(&unit->facts, node->key), ' ');
        if (name && (node->flags & (NODE_VARIABLE | NODE_FUNCTION)))
            *name_map_at(&seen, name + 1, strlen(name + 1)) = 1;
    }
    EACH(symbol, unit->before.symbols)
        if ((symbol->is_undefined || symbol->is_global || symbol->is_weak) &&
            !name_map_get(&seen, symbol->name, strlen(symbol->name)))
            expose_symbol(&unit->facts, (Spelling){symbol->name, strlen(symbol->name)});
    name_map_free(&seen);
}

static void collect_facts(void *context, size_t task, const Text *reply, const char *cause)
{
    Unit *unit = &((Scan *)context)->units[task];
    const char *unreadable = object_read(unit->baseline, &unit->before);
    if (reply) {
        facts_receive(&unit->facts, reply);
    } else {
        const char *note = arena_printf(&unit->before.arena, "its analysis %s", cause);
        const char *error = arena_printf(&unit->before.arena, "constpack: error: %s: %s\n",
                                         unit->compilation->source, note);
        facts_start(&unit->facts);
        unit->facts.summary.note = facts_add_string(&unit->facts, note);
        unit->facts.summary.error = unreadable ? facts_add_string(&unit->facts, error) : 0;
    }
    expose_unseen_symbols(unit);
}

static bool scan_units(Scan *scan, const PackOptions *options, PackResult *result)
{
    /* Workers inherit the library. If it cannot be loaded, each of them says so. */
    if (scan->count > 1)
        libclang_load(&result->arena);
    workers_run(&(Workers){.count = scan->count,
                           .jobs = options->jobs,
                           .progress = options->show_progress ? "scanning" : NULL,
                           .context = scan,
                           .work = scan_in_worker,
                           .collect = collect_facts});
    for (size_t i = 0; i < scan->count; i++) {
        const Facts *facts = &scan->units[i].facts;
        const Compilation *compilation = scan->units[i].compilation;
        const char *source = path_resolve(
            &result->arena, path_join(&result->arena, compilation->directory, compilation->source));
        text_add(&result->error, facts_string(facts, facts->summary.error));
        if (source && !facts->files.count)
            PUSH(result->files_read, source);
        EACH(file, facts->files)
            PUSH(result->files_read, arena_string(&result->arena, facts_string(facts, *file)));
    }
    return !result->error.count;
}

static void deliver(PackResult *result, const Run *run, const Verified *verified)
{
    for (size_t i = 0; i < run->unit_count; i++)
        if (verified->fingerprints[i])
            result->outputs[i] =
                (PackOutput){rewritten_text(&run->units[i], run->goal, &result->arena),
                             rewritten_object(&run->units[i], &result->arena)};
    if (run->goal == GOAL_DIFF)
        add_diff(&result->diff, run, &verified->diff_edits, &result->error);
    fill_report(&result->report, verified, &result->arena);
}

bool pack(const PackInput *inputs, size_t count, const PackOptions *options, PackGoal goal,
          PackResult *result)
{
    *result = (PackResult){0};
    result->outputs = ARENA_NEW(&result->arena, PackOutput, count);
    Scan scan = {NEW(Unit, count),
                 count,
                 {goal, options->whole_program || options->estimate_more, pool_prefix(options)}};
    bool is_ready = true;
    for (size_t i = 0; is_ready && i < count; i++)
        is_ready = prepare_unit(&scan.units[i], &inputs[i], result);
    if (is_ready && scan_units(&scan, options, result)) {
        Run run;
        Verified verified;
        run_start(&run, scan.units, count, options, goal);
        if (plan_and_verify(&verified, &run, &result->error))
            deliver(result, &run, &verified);
        verified_free(&verified);
        run_free(&run);
    }
    for (size_t i = 0; i < count; i++) {
        facts_free(&scan.units[i].facts);
        object_free(&scan.units[i].before);
    }
    free(scan.units);
    return !result->error.count;
}

void pack_result_free(PackResult *result)
{
    RELEASE(result->diff);
    RELEASE(result->files_read);
    RELEASE(result->error);
    report_free(&result->report);
    cp_arena_free(&result->arena);
}

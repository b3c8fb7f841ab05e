/* A plan rests on a model of the compiler, and only the compiler can say whether it holds. Take a
 * 96-byte table with nine reads. The model expects to save 20 bytes, but the compiler inlines all
 * nine readers and the object grows. Planned again with code at twice the price, the table is only
 * overlapped with its neighbour, and that measures smaller.
 *
 * 1. Scan every file once, and give every table its access class.
 * 2. Plan the groups that have no plan yet.
 * 3. Name the pools and readers, and check the handles. Then rewrite and verify each file whose
 * changes are new.
 * 4. If a check objects, or a table does not pay, restrict the tables at fault and go back to 2.
 * 5. If an image would still overflow, draw on the reserve (fitting.h) and go back to 2.
 *
 * A restriction either raises the price of a table's code, which can happen three times, or takes a
 * form away from it: from encoded to moved whole, and from that to left alone. None is ever lifted,
 * a table that is left alone draws no objection, and the reserve only shrinks. So the rounds end.
 */
#include "tool/driver/pack.h"

#include "tool/driver/finishing.h"
#include "tool/driver/fitting.h"
#include "tool/driver/reporting.h"
#include "tool/driver/restricting.h"
#include "tool/driver/scanning.h"
#include "tool/driver/verifying.h"
#include "tool/select/planning.h"

static const char *run_rounds(Job *job, OutputForm output, Arena *arena)
{
    fit_plans(job);
    for (;;) {
        plan_selection(&job->selection);
        change_set_build(&job->set, &job->selection, output);
        /* Each check relies on those before it. */
        size_t restrictions = restrict_mistyped(job);
        if (!restrictions) {
            const char *error = verify_units(job, arena);
            if (error)
                return error;
            restrictions = restrict_objected(job);
        }
        if (!restrictions)
            restrictions = restrict_losing(job);
        if (!restrictions)
            restrictions = restrict_growing(job);
        if (!restrictions)
            restrictions = restrict_conflicting(job);
        if (!restrictions && !draw_on_reserve(job))
            return NULL;
        change_set_free(&job->set);
    }
}

static const char *deliver(Job *job, PackResult *result)
{
    const Selection *selection = &job->selection;
    Arena *arena = &result->arena;
    for (size_t i = 0; i < selection->unit_count; i++) {
        assert(verdict_holds(&job->rewrites[i].verdict));
        if (job->rewrites[i].fingerprint)
            result->outputs[i] = (PackOutput){
                rewritten_text(&selection->units[i], job->set.output, arena),
                rewritten_object(&selection->units[i], arena),
                list_new_symbols(&selection->units[i].before, object_after(job, i), arena)};
    }
    result->has_reserve = has_reserve(job);
    fill_report(&result->report, job, arena);
    if (!selection->options.assumed.knows_link)
        return emit_diff(&result->diff, selection, &job->diff_edits, arena);
    const char *error = compile_for_lto(job, arena);
    const char *folder = selection->options.review_folder;
    return error || !folder ? error : keep_sources(job, folder, arena);
}

static const char *run_job(const Unit *units, size_t count, const PackOptions *options,
                           OutputForm output, PackResult *result)
{
    Job job = {.rewrites = NEW(Rewrite, count), .is_replayed = NEW(bool, count)};
    selection_start(&job.selection, units, count, options);
    const char *error = run_rounds(&job, output, &result->arena);
    if (!error)
        error = deliver(&job, result);
    for (size_t i = 0; i < count; i++)
        rewrite_free(&job.rewrites[i]);
    free(job.rewrites);
    free(job.is_replayed);
    RELEASE(job.diff_edits);
    savings_free(&job.savings);
    EACH(spare, job.reserve)
        RELEASE(spare->tables);
    RELEASE(job.reserve);
    change_set_free(&job.set);
    selection_free(&job.selection);
    return error;
}

const char *pack_scanned(const Unit *units, size_t count, const PackOptions *options,
                         OutputForm output, PackResult *result)
{
    assert(options->assumed.spans_configurations == (output == OUTPUT_DIFF));
    result->outputs = ARENA_NEW(&result->arena, PackOutput, count);
    Profile profile = {0};
    PackOptions own = *options;
    own.profile = &profile;
    const char *error = options->profile_path
                            ? profile_load(&profile, options->profile_path, units, count,
                                           options->assumed.is_whole_program, &result->arena)
                            : NULL;
    if (!error)
        error = run_job(units, count, &own, output, result);
    profile_free(&profile);
    return error;
}

const char *pack(Unit *units, size_t count, const PackOptions *options, OutputForm output,
                 PackResult *result)
{
    *result = (PackResult){0};
    const char *error = scan_units(units, count, options, &result->arena);
    list_files_read(units, count, &result->files_read, &result->arena);
    if (options->profile_path)
        PUSH(result->files_read, options->profile_path);
    if (!error)
        error = pack_scanned(units, count, options, output, result);
    for (size_t i = 0; i < count; i++)
        unit_free(&units[i]);
    return error;
}

void pack_result_free(PackResult *result)
{
    RELEASE(result->diff);
    RELEASE(result->files_read);
    report_free(&result->report);
    cp_arena_free(&result->arena);
}

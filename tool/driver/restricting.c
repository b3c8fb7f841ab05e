#include "tool/driver/restricting.h"

#include "tool/select/prices.h"
#include "tool/verify/handles.h"
#include "tool/verify/headers.h"
#include "tool/verify/size.h"

/* Each overrun doubles the modelled cost of the table's code. */
enum { MAX_OVERRUNS = 2 };
/* Each round compiles again, so only a table with data to speak of gets a second chance. */
enum { MAX_LOSS_ROUNDS = 3, BYTES_WORTH_A_ROUND = 256 };

static Blocker at_table(const Selection *selection, uint32_t number, const char *why)
{
    return at_definition(&selection->tables.tables.items[number], why);
}

static Blocker locate_objection(Selection *selection, uint32_t unit, const Objection *objection)
{
    const char *why = arena_string(&selection->arena, objection->why);
    const Summary *summary = &selection->units[unit].summary;
    const Table *table = &selection->tables.tables.items[objection->owner];
    EACH(read, selection->tables.families.items[table->family].reads)
        if (read->unit == unit && objection->token >= read->fact->tokens.first &&
            objection->token <= read->fact->tokens.last)
            return (Blocker){why, summary, read->fact->site};
    EACH(name, table->names)
        if (name->unit == unit && objection->token == name->fact->token)
            return (Blocker){why, summary, name->fact->site};
    return at_definition(table, why);
}

size_t restrict_mistyped(Job *job)
{
    Selection *selection = &job->selection;
    Objections objections = {0};
    check_handles(&objections, &job->set, &selection->arena);
    EACH(objection, objections)
        restrict_table(selection, objection->owner,
                       at_table(selection, objection->owner, objection->why), objection->is_bug);
    size_t count = objections.count;
    RELEASE(objections);
    return count;
}

size_t restrict_objected(Job *job)
{
    size_t count = 0;
    for (uint32_t unit = 0; unit < job->selection.unit_count; unit++) {
        EACH(objection, job->rewrites[unit].verdict.objections) {
            restrict_table(&job->selection, objection->owner,
                           locate_objection(&job->selection, unit, objection), objection->is_bug);
            count++;
        }
    }
    return count;
}

static void note_overrun(Selection *selection, uint32_t table)
{
    if (selection->decisions[table].overruns < MAX_OVERRUNS)
        selection->decisions[table].overruns++;
    else
        restrict_table(selection, table,
                       at_table(selection, table, "packed, it measured no smaller"), false);
}

/* By unit. Release it with free. */
static const Object **objects_after(const Job *job)
{
    const Object **after = NEW(const Object *, job->selection.unit_count);
    for (size_t unit = 0; unit < job->selection.unit_count; unit++)
        after[unit] = object_after(job, unit);
    return after;
}

/* Half of the price will do, since that is a guess. In a diff, a header's table has many copies. */
static bool pays(const Selection *selection, const Change *change, const Saving *saving)
{
    const Candidate *candidate = change->candidate;
    double left =
        saving->most_data - saving->code - price_of_time(selection, candidate, change->layout) / 2;
    return change->layout->form == CP_PLACED || leader(candidate)->definitions > 1 || left > 0 ||
           (left == 0 && candidate->offer.in_ram);
}

static void note_loss(Selection *selection, const Change *change, const Saving *saving)
{
    const CpLayout *layout = change->layout;
    uint32_t table = table_number(selection, leader(change->candidate));
    Decision *decision = &selection->decisions[table];
    double overrun = saving->code - (double)layout->code_bytes;
    if (decision->surcharge == 0 && overrun > 0 && layout->extra_instructions > 1 &&
        saving->most_data >= BYTES_WORTH_A_ROUND)
        decision->surcharge = overrun / layout->extra_instructions;
    else
        restrict_table(selection, table,
                       at_table(selection, table,
                                saving->most_data > saving->code
                                    ? "packed, it saved too little for the time of its reads"
                                    : "packed, it measured no smaller"),
                       false);
}

size_t restrict_losing(Job *job)
{
    const Object **after = objects_after(job);
    savings_free(&job->savings);
    measure_savings(&job->savings, &job->set, after);
    free((void *)after);
    if (job->selection.options.ignore_size || job->loss_rounds == MAX_LOSS_ROUNDS)
        return 0;
    size_t count = 0;
    for (size_t i = 0; i < job->set.changes.count; i++) {
        if (!pays(&job->selection, &job->set.changes.items[i], &job->savings.changes[i])) {
            note_loss(&job->selection, &job->set.changes.items[i], &job->savings.changes[i]);
            count++;
        }
    }
    job->loss_rounds += count > 0;
    return count;
}

static void find_suspects(const Job *job, Numbers *suspects)
{
    uint32_t count = (uint32_t)job->selection.unit_count;
    const Object **after = objects_after(job);
    if (!job->selection.options.assumed.is_whole_program) {
        for (uint32_t unit = 0; unit < count; unit++)
            if (job->set.unit_changes[unit].count)
                find_growth(suspects, &job->set, after, unit, 1);
    } else if (job->set.changes.count) {
        find_growth(suspects, &job->set, after, 0, count);
    }
    free((void *)after);
}

size_t restrict_growing(Job *job)
{
    Numbers suspects = {0};
    if (!job->selection.options.ignore_size)
        find_suspects(job, &suspects);
    sort_distinct(&suspects);
    EACH(number, suspects)
        note_overrun(&job->selection, change_owner(&job->set, &job->set.changes.items[*number]));
    size_t count = suspects.count;
    RELEASE(suspects);
    return count;
}

size_t restrict_conflicting(Job *job)
{
    Selection *selection = &job->selection;
    if (job->set.output != OUTPUT_DIFF)
        return 0;
    const FileEdits **lists = NEW(const FileEdits *, selection->unit_count);
    for (size_t unit = 0; unit < selection->unit_count; unit++)
        lists[unit] = &job->rewrites[unit].verdict.edits;
    Numbers tables = {0};
    job->diff_edits.count = 0;
    join_file_edits(&job->diff_edits, lists, selection->unit_count);
    find_conflicts(&tables, &job->set, &job->diff_edits, lists);
    EACH(table, tables)
        restrict_table(selection, *table,
                       at_table(selection, *table,
                                "no one edit of its header suits every file that includes it"),
                       false);
    size_t count = tables.count;
    RELEASE(tables);
    free((void *)lists);
    return count;
}

#include "tool/pack/run.h"

#include "tool/pack/liveness.h"

#include <fnmatch.h>

uint32_t table_number(const Run *run, const Table *table)
{
    return (uint32_t)(table - run->tables.tables.items);
}

static bool matches_any(const Words *globs, const char *name)
{
    EACH(glob, *globs)
        if (fnmatch(*glob, name, 0) == 0)
            return true;
    return false;
}

static const char *reason_to_skip(const Run *run, const Table *table)
{
    if (matches_any(&run->options.exclude, table->name))
        return "it is excluded by --exclude";
    if (run->options.only.count && !matches_any(&run->options.only, table->name))
        return "it is not selected by --only";
    if (!table->bytes && table->access != ACCESS_PINNED)
        return "the compiler has folded or dropped it, so it takes no flash";
    return NULL;
}

static void find_liveness(Run *run)
{
    const Object **objects = NEW(const Object *, run->unit_count);
    for (size_t i = 0; i < run->unit_count; i++)
        objects[i] = &run->units[i].before;
    Liveness liveness = {0};
    size_t first = SIZE_MAX;
    EACH(table, run->tables.tables) {
        size_t wanted = run->options.whole_program ? 0 : table->unit;
        if (!table->bytes)
            continue;
        if (wanted != first) {
            liveness_free(&liveness);
            liveness_build(&liveness, objects + wanted,
                           run->options.whole_program ? run->unit_count : 1);
            first = wanted;
        }
        run->decisions[table_number(run, table)].liveness =
            liveness_signature(&liveness, table->unit - first, table->array->section);
    }
    liveness_free(&liveness);
    free((void *)objects);
}

void run_start(Run *run, const Unit *units, size_t count, const PackOptions *options, PackGoal goal)
{
    *run = (Run){.options = *options, .goal = goal, .units = units, .unit_count = count};
    const Facts **facts = ARENA_NEW(&run->arena, const Facts *, count);
    for (size_t i = 0; i < count; i++)
        facts[i] = &units[i].facts;
    run->facts = facts;
    tables_classify(
        &run->tables, facts, count,
        (Promises){options->whole_program, options->no_outside_calls, options->share_addresses});
    run->decisions = ARENA_NEW(&run->arena, Decision, run->tables.tables.count);
    EACH(table, run->tables.tables) {
        Decision *decision = &run->decisions[table_number(run, table)];
        decision->restriction = at_definition(table, reason_to_skip(run, table));
        if (decision->restriction.why || table->access == ACCESS_PINNED)
            decision->freedom = MUST_STAY;
    }
    if (!options->assume_all_used && !options->ignore_size)
        find_liveness(run);
}

void run_free(Run *run)
{
    EACH(group, run->groups)
        group_free(*group);
    RELEASE(run->groups);
    tables_free(&run->tables);
    cp_arena_free(&run->arena);
}

const CpLayout *layout_of(const Run *run, uint32_t table)
{
    const Decision *decision = &run->decisions[table];
    const CpLayout *layout = decision->group && decision->group->plan.layout_count
                                 ? &decision->group->plan.layouts[decision->candidate]
                                 : NULL;
    return layout && layout->form != CP_LEFT_ALONE ? layout : NULL;
}

void restrict_table(Run *run, uint32_t table, Blocker why, bool is_rejection)
{
    const CpLayout *layout = layout_of(run, table);
    const Decision *first = &run->decisions[table];
    Freedom freedom = layout && layout->form != CP_PLACED ? MAY_ONLY_MOVE : MUST_STAY;
    EACH(member, first->group->candidates.items[first->candidate].tables) {
        Decision *decision = &run->decisions[table_number(run, *member)];
        if (!decision->restriction.why)
            decision->restriction = why;
        decision->freedom = GREATER(decision->freedom, freedom);
        decision->is_rejected |= is_rejection;
    }
}

CpOptions planner_options(const Run *run, const Table *table, unsigned doubts)
{
    CpOptions options = {run->options.search, run->options.max_loads, table->facts->summary.target,
                         run->options.jobs};
    options.target.code_percent =
        run->options.ignore_size ? 0 : options.target.code_percent << doubts;
    return options;
}

#include "tool/select/selection.h"

#include "tool/select/literal_blocks.h"
#include "tool/select/liveness.h"

#include <fnmatch.h>

uint32_t table_number(const Selection *selection, const Table *table)
{
    assert(table >= selection->tables.tables.items && table <= &LAST(selection->tables.tables));
    return (uint32_t)(table - selection->tables.tables.items);
}

Decision *decision_of(const Selection *selection, const Table *table)
{
    return &selection->decisions[table_number(selection, table)];
}

void group_free(Group *group)
{
    EACH(candidate, group->candidates)
        candidate_free(candidate);
    RELEASE(group->candidates);
    cp_plan_free(&group->plan);
    free(group);
}

static bool matches_any(const Words *globs, const char *name)
{
    EACH(glob, *globs)
        if (fnmatch(*glob, name, 0) == 0)
            return true;
    return false;
}

static const char dropped[] = "the linker drops it";

static bool is_folded(const Table *table)
{
    return !table->bytes && table->access != ACCESS_PINNED;
}

static const char *reason_to_skip(const Selection *selection, const Table *table)
{
    if (matches_any(&selection->options.exclude, table->name))
        return "it is excluded by --exclude";
    if (selection->options.only.count && !matches_any(&selection->options.only, table->name))
        return "it is not selected by --only";
    if (!table->is_live)
        return "no code that can run uses it";
    if (table->array->is_dropped)
        return dropped;
    if (is_folded(table))
        return "the compiler has folded or dropped it, so it takes no flash";
    return NULL;
}

static void find_liveness(Selection *selection)
{
    const Object **objects = NEW(const Object *, selection->unit_count);
    for (size_t i = 0; i < selection->unit_count; i++)
        objects[i] = &selection->units[i].before;
    Liveness liveness = {0};
    size_t first = SIZE_MAX;
    EACH(table, selection->tables.tables) {
        size_t wanted = selection->options.assumed.is_whole_program ? 0 : table->unit;
        if (!table->bytes)
            continue;
        if (wanted != first) {
            liveness_free(&liveness);
            liveness_build(&liveness, &selection->tables.graph, objects + wanted,
                           selection->options.assumed.is_whole_program ? selection->unit_count : 1);
            first = wanted;
        }
        Decision *decision = decision_of(selection, table);
        decision->liveness =
            liveness_signature(&liveness, table->unit - first, table->array->section);
        if (selection->tables.graph.knows_roots && decision->freedom != MUST_STAY &&
            !section_is_kept(&liveness, table->unit, table->array->section)) {
            decision->freedom = MUST_STAY;
            decision->restriction = at_definition(table, dropped);
            decision->is_dropped = true;
        }
    }
    liveness_free(&liveness);
    free((void *)objects);
}

void selection_start(Selection *selection, const Unit *units, size_t count,
                     const PackOptions *options)
{
    static const Profile no_profile;
    *selection = (Selection){.options = *options,
                             .units = units,
                             .unit_count = count,
                             .profile = options->profile ? options->profile : &no_profile,
                             .time_price = options->time_price,
                             .profile_weight = 1};
    heat_map_build(&selection->heat, units, count);
    tables_classify(&selection->tables, units, count, options->assumed);
    add_literal_blocks(&selection->tables, options->search.methods, &selection->arena);
    selection->decisions = ARENA_NEW(&selection->arena, Decision, selection->tables.tables.count);
    EACH(table, selection->tables.tables) {
        Decision *decision = &selection->decisions[table_number(selection, table)];
        decision->restriction = at_definition(table, reason_to_skip(selection, table));
        decision->is_dropped = !table->is_live || table->array->is_dropped || is_folded(table);
        if (decision->restriction.why || table->access == ACCESS_PINNED)
            decision->freedom = MUST_STAY;
    }
    if (!options->assume_all_used && !options->ignore_size)
        find_liveness(selection);
}

void selection_free(Selection *selection)
{
    EACH(group, selection->groups)
        group_free(*group);
    RELEASE(selection->groups);
    heat_map_free(&selection->heat);
    tables_free(&selection->tables);
    cp_arena_free(&selection->arena);
}

const CpLayout *layout_of(const Selection *selection, uint32_t table)
{
    const Decision *decision = &selection->decisions[table];
    const CpLayout *layout = decision->group && decision->group->plan.layout_count
                                 ? &decision->group->plan.layouts[decision->candidate]
                                 : NULL;
    return layout && layout->form != CP_LEFT_ALONE ? layout : NULL;
}

void restrict_table(Selection *selection, uint32_t table, Blocker why, bool is_rejection)
{
    const CpLayout *layout = layout_of(selection, table);
    const Decision *first = &selection->decisions[table];
    assert(first->group);
    Freedom freedom = layout && layout->form != CP_PLACED ? MAY_ONLY_MOVE : MUST_STAY;
    EACH(member, first->group->candidates.items[first->candidate].tables) {
        Decision *decision = &selection->decisions[table_number(selection, *member)];
        if (!decision->restriction.why)
            decision->restriction = why;
        decision->freedom = GREATER(decision->freedom, freedom);
        decision->is_rejected |= is_rejection;
    }
}

#include "tool/select/planning.h"

#include "tool/select/grouping.h"
#include "tool/select/plan_cache.h"

CpOptions planner_options(const Selection *selection, const Table *table, unsigned overruns)
{
    CpOptions options = {selection->options.search, selection->options.max_loads,
                         table->summary->target.machine, selection->options.jobs};
    options.target.code_percent =
        selection->options.ignore_size ? 0 : options.target.code_percent << overruns;
    return options;
}

static void merge_similar(const Selection *selection, Group *group)
{
    VECTOR(CpSeries) series = {0};
    bool any_is_lossy = false;
    EACH(candidate, group->candidates) {
        const Table *table = candidate->tables.items[0];
        if (!table->array->is_scalar)
            continue;
        if (candidate->tables.count == 1)
            candidate->lossy.threshold = lossy_threshold(&selection->options.lossy, table->name,
                                                         table->array->annotations.lossy);
        any_is_lossy |= candidate->lossy.threshold > 0;
        PUSH(series, candidate->lossy);
    }
    if (any_is_lossy && cp_merge_similar(series.items, series.count) == CP_OK) {
        const CpSeries *merged = series.items;
        EACH(candidate, group->candidates)
            if (candidate->tables.items[0]->array->is_scalar)
                candidate->lossy = *merged++;
    }
    RELEASE(series);
}

static void reject(Selection *selection, const Candidate *candidate, const char *why)
{
    const Table *table = candidate->tables.items[0];
    restrict_table(selection, table_number(selection, table), at_definition(table, why), true);
}

/* False if a restriction was added, so that the group must be formed again. */
static bool plan_group(Selection *selection, Group *group)
{
    VECTOR(CpTable) offers = {0};
    unsigned overruns = 0;
    EACH(candidate, group->candidates) {
        candidate_load(candidate);
        overruns = GREATER(overruns, decision_of(selection, candidate->tables.items[0])->overruns);
    }
    merge_similar(selection, group);
    EACH(candidate, group->candidates) {
        candidate_offer(candidate, selection->units, &selection->options);
        PUSH(offers, candidate->offer);
    }
    CpOptions options =
        planner_options(selection, group->candidates.items[0].tables.items[0], overruns);
    bool is_made = plan_with_cache(selection->options.cache, offers.items, offers.count, &options,
                                   &group->plan) == CP_OK,
         is_right = is_made;
    if (!is_made)
        group->plan = (CpPlan){0};
    for (size_t i = 0; i < offers.count; i++) {
        if (is_made && cp_plan_matches(&group->plan, offers.items, i))
            continue;
        reject(selection, &group->candidates.items[i],
               is_made ? "its plan did not give back its values" : "the planner refused it");
        is_right = false;
    }
    group->is_planned = true;
    RELEASE(offers);
    return is_right;
}

/* Where a family saves nothing as one table, its members may still overlap each on its own. */
static size_t part_families(Selection *selection, const Group *group)
{
    size_t parted = 0;
    EACH(candidate, group->candidates) {
        if (candidate->tables.count == 1 ||
            layout_of(selection, table_number(selection, candidate->tables.items[0])))
            continue;
        EACH(table, candidate->tables)
            decision_of(selection, *table)->is_apart = true;
        parted++;
    }
    return parted;
}

/* A pass is repeated only after a restriction, or after a family was parted, which is for good. */
void plan_selection(Selection *selection)
{
    for (bool is_settled = false; !is_settled;) {
        form_groups(selection);
        is_settled = true;
        EACH(group, selection->groups)
            if (!(*group)->is_planned &&
                (!plan_group(selection, *group) || part_families(selection, *group) > 0))
                is_settled = false;
    }
}

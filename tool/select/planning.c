#include "tool/select/planning.h"

#include "tool/select/grouping.h"
#include "tool/select/plan_cache.h"
#include "tool/select/prices.h"
#include "tool/select/side_pools.h"

/* Finding a member costs code, and time: a family stays joined unless that saves a fiftieth. */
enum { BYTES_PER_TEST = 16, QUICKER_READ_SHARE = 50 };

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
        if (candidate->tables.count == 1 && !table->special_fields.count)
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
        price_offer(selection, candidate);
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
    for (size_t i = 0; is_right && i < offers.count; i++)
        attach_side_pools(&group->candidates.items[i], &group->plan, &group->plan.layouts[i]);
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

/* The flash and the price of time, if the candidates are planned on their own. Releases them. */
static uint64_t modelled_bytes(const Selection *selection, Candidate *candidates, size_t count)
{
    CpTable *offers = NEW(CpTable, count);
    for (size_t i = 0; i < count; i++) {
        candidate_load(&candidates[i]);
        candidate_offer(&candidates[i], selection->units, &selection->options);
        price_offer(selection, &candidates[i]);
        offers[i] = candidates[i].offer;
    }
    CpOptions options = planner_options(selection, candidates->tables.items[0], 0);
    options.search.effort = 0;
    CpPlan plan;
    uint64_t bytes = 0;
    plan_with_cache(selection->options.cache, offers, count, &options, &plan);
    for (size_t i = 0; i < count; i++) {
        const CpLayout *layout = i < plan.layout_count ? &plan.layouts[i] : NULL;
        bytes += layout && layout->form != CP_LEFT_ALONE
                     ? layout->data_bytes + layout->code_bytes +
                           (uint64_t)price_of_time(selection, &candidates[i], layout)
                     : candidates[i].bytes;
        candidate_free(&candidates[i]);
    }
    cp_plan_free(&plan);
    free(offers);
    return bytes;
}

static bool may_all_overlap(const Selection *selection, const Candidate *family)
{
    bool may = !selection->options.checks_reads;
    EACH(table, family->tables)
        may &= (*table)->may_move && decision_of(selection, *table)->liveness ==
                                         decision_of(selection, leader(family))->liveness;
    return may;
}

/* One long table needs no test to find a member. Apart, each gets the form that suits it, and may
 * be read through another. Where no test can tell them apart, they can still be placed whole. */
static void choose_joined_or_apart(Selection *selection, const Family *family)
{
    Candidate whole = {0};
    if (!list_encodable(selection, family, &whole) ||
        !(family->may_be_parted || may_all_overlap(selection, &whole))) {
        candidate_free(&whole);
        return;
    }
    size_t count = whole.tables.count;
    Candidate *members = NEW(Candidate, count);
    for (size_t i = 0; i < count; i++) {
        PUSH(members[i].tables, whole.tables.items[i]);
        members[i].may_move = whole.tables.items[i]->may_move;
        if (family->may_be_parted)
            candidate_take_reads(&members[i], family);
    }
    candidate_take_reads(&whole, family);
    uint64_t apart = modelled_bytes(selection, members, count) +
                     (family->may_be_parted ? count * BYTES_PER_TEST : 0);
    uint64_t joined = modelled_bytes(selection, &whole, 1);
    if (selection->options.checks_reads || apart + apart / QUICKER_READ_SHARE < joined)
        EACH(number, family->tables)
            selection->decisions[*number].is_apart = true;
    free(members);
}

/* A pass is repeated only after a restriction, or after a family was parted, which is for good. */
void plan_selection(Selection *selection)
{
    if (!selection->has_compared_families)
        EACH(family, selection->tables.families)
            choose_joined_or_apart(selection, family);
    selection->has_compared_families = true;
    for (bool is_settled = false; !is_settled;) {
        form_groups(selection);
        is_settled = true;
        EACH(group, selection->groups)
            if (!(*group)->is_planned &&
                (!plan_group(selection, *group) || part_families(selection, *group) > 0))
                is_settled = false;
    }
}

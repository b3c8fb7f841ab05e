/* Forms candidates and groups, and has the core plan them. */
#include "tool/pack/run.h"

#include <fnmatch.h>

typedef struct {
    Run *run;
    NameMap numbers; /* key -> 1 + index */
    VECTOR(Group *) groups;
} Grouper;

void group_free(Group *group)
{
    EACH(candidate, group->candidates)
        candidate_free(candidate);
    RELEASE(group->candidates);
    cp_plan_free(&group->plan);
    free(group);
}

static Decision *decision_of(const Run *run, const Table *table)
{
    return &run->decisions[table_number(run, table)];
}

/* Tables with one key may share a pool. */
static uint64_t sharing_key(const Run *run, const Table *table)
{
    const UnitSummary *unit = &table->facts->summary;
    uint64_t parts[] = {run->options.whole_program ? 0 : table->unit,
                        decision_of(run, table)->liveness,
                        table->array->space,
                        table->array->branch,
                        table->definitions,
                        unit->target.cpu,
                        unit->target.unoptimized,
                        hash_string(0, facts_string(table->facts, unit->description))};
    return hash_bytes(0, parts, sizeof parts);
}

static void add_candidate(Grouper *grouper, Candidate candidate)
{
    const Run *run = grouper->run;
    uint64_t key = sharing_key(run, candidate.tables.items[0]);
    /* A family whose members the linker may part shares with nothing. */
    EACH(table, candidate.tables)
        if (sharing_key(run, *table) != sharing_key(run, candidate.tables.items[0]))
            key = hash_number(key, table_number(run, *table));
    uint32_t *number = name_map_at(&grouper->numbers, &key, sizeof key);
    if (!*number) {
        PUSH(grouper->groups, NEW(Group, 1));
        *number = (uint32_t)grouper->groups.count;
    }
    Group *group = grouper->groups.items[*number - 1];
    EACH(table, candidate.tables) {
        const Decision *decision = decision_of(run, *table);
        uint64_t parts[] = {table_number(run, *table), decision->freedom, decision->doubts,
                            candidate.family != NULL};
        group->fingerprint = hash_bytes(group->fingerprint, parts, sizeof parts);
    }
    PUSH(group->candidates, candidate);
}

static bool may_rewrite_reads(const Run *run, const Family *family)
{
    const Table *first = &run->tables.tables.items[family->tables.items[0]];
    EACH(number, family->tables) {
        const Table *table = &run->tables.tables.items[*number];
        if (table->access != ACCESS_VALUES ||
            run->decisions[*number].freedom != MAY_REWRITE_READS ||
            table->array->branch != first->array->branch)
            return false;
    }
    return family->reads.count > 0;
}

static void add_family(Grouper *grouper, const Family *family)
{
    const Run *run = grouper->run;
    bool is_encodable = may_rewrite_reads(run, family);
    Candidate whole = {.family = family};
    EACH(number, family->tables) {
        const Table *table = &run->tables.tables.items[*number];
        Freedom freedom = run->decisions[*number].freedom;
        if (is_encodable && family->tables.count > 1 && !run->decisions[*number].is_apart) {
            PUSH(whole.tables, table);
        } else if (freedom != MUST_STAY && table->may_move) {
            Candidate single = {.family = is_encodable && family->tables.count == 1 ? family : NULL,
                                .may_move = true,
                                .may_move_rows =
                                    table->may_move_rows && freedom == MAY_REWRITE_READS};
            PUSH(single.tables, table);
            add_candidate(grouper, single);
        }
    }
    if (whole.tables.count)
        add_candidate(grouper, whole);
}

double lossy_threshold(const LossyRules *rules, const char *name, double otherwise)
{
    EACH(rule, *rules)
        if (fnmatch(rule->glob, name, 0) == 0)
            otherwise = rule->threshold;
    return otherwise;
}

static void merge_similar(const Run *run, Group *group)
{
    VECTOR(CpSeries) series = {0};
    bool any_is_lossy = false;
    EACH(candidate, group->candidates) {
        const Table *table = candidate->tables.items[0];
        if (!table->array->is_scalar)
            continue;
        if (candidate->tables.count == 1)
            candidate->lossy.threshold =
                lossy_threshold(&run->options.lossy, table->name, table->array->annotations.lossy);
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

static void reject(Run *run, const Candidate *candidate, const char *why)
{
    const Table *table = candidate->tables.items[0];
    restrict_table(run, table_number(run, table), at_definition(table, why), true);
}

/* False if a restriction was added, so that the group must be formed again. */
static bool plan_group(Run *run, Group *group)
{
    VECTOR(CpTable) offers = {0};
    unsigned doubts = 0;
    EACH(candidate, group->candidates) {
        candidate_load(candidate);
        doubts = GREATER(doubts, decision_of(run, candidate->tables.items[0])->doubts);
    }
    merge_similar(run, group);
    EACH(candidate, group->candidates) {
        candidate_offer(candidate, run->facts);
        PUSH(offers, candidate->offer);
    }
    CpOptions options = planner_options(run, group->candidates.items[0].tables.items[0], doubts);
    bool is_made = cp_plan(offers.items, offers.count, &options, &group->plan) == CP_OK,
         is_right = is_made;
    if (!is_made)
        group->plan = (CpPlan){0};
    for (size_t i = 0; i < offers.count; i++) {
        if (is_made && cp_plan_matches(&group->plan, offers.items, i))
            continue;
        reject(run, &group->candidates.items[i],
               is_made ? "its plan did not give back its values" : "the planner refused it");
        is_right = false;
    }
    group->is_planned = true;
    RELEASE(offers);
    return is_right;
}

/* Where a family saves nothing as one table, its members may still overlap each on its own. */
static bool part_families(Run *run, const Group *group)
{
    bool is_parted = false;
    EACH(candidate, group->candidates) {
        if (candidate->tables.count == 1 ||
            layout_of(run, table_number(run, candidate->tables.items[0])))
            continue;
        EACH(table, candidate->tables)
            decision_of(run, *table)->is_apart = true;
        is_parted = true;
    }
    return is_parted;
}

/* An unchanged group keeps its plan. */
static void adopt_groups(Run *run, Grouper *grouper)
{
    NameMap fresh = {0};
    for (size_t i = 0; i < grouper->groups.count; i++)
        *name_map_at(&fresh, &grouper->groups.items[i]->fingerprint, sizeof(uint64_t)) =
            (uint32_t)i + 1;
    EACH(old, run->groups) {
        uint32_t number = name_map_get(&fresh, &(*old)->fingerprint, sizeof(uint64_t));
        group_free(number ? grouper->groups.items[number - 1] : *old);
        if (number)
            grouper->groups.items[number - 1] = *old;
    }
    name_map_free(&fresh);
    run->groups.count = 0;
    for (size_t i = 0; i < run->tables.tables.count; i++)
        run->decisions[i].group = NULL;
    EACH(group, grouper->groups) {
        PUSH(run->groups, *group);
        for (uint32_t i = 0; i < (*group)->candidates.count; i++) {
            EACH(table, (*group)->candidates.items[i].tables) {
                decision_of(run, *table)->group = *group;
                decision_of(run, *table)->candidate = i;
            }
        }
    }
}

void run_plan(Run *run)
{
    for (bool is_settled = false; !is_settled;) {
        Grouper grouper = {.run = run};
        EACH(family, run->tables.families)
            add_family(&grouper, family);
        adopt_groups(run, &grouper);
        name_map_free(&grouper.numbers);
        RELEASE(grouper.groups);
        is_settled = true;
        EACH(group, run->groups)
            if (!(*group)->is_planned && (!plan_group(run, *group) || part_families(run, *group)))
                is_settled = false;
    }
}

#include "tool/select/grouping.h"

typedef struct {
    Selection *selection;
    NameMap numbers; /* key -> 1 + index */
    VECTOR(Group *) groups;
} Grouper;

/* Tables with one key may share a pool. */
static uint64_t sharing_key(const Selection *selection, const Table *table)
{
    const Target *target = &table->summary->target;
    uint64_t parts[] = {selection->options.assumed.is_whole_program ? 0 : table->unit,
                        decision_of(selection, table)->liveness,
                        table->array->space,
                        table->locality,
                        table->definitions,
                        target->machine.cpu,
                        target->machine.unoptimized,
                        hash_string(0, summary_string(table->summary, target->description))};
    return hash_bytes(0, parts, sizeof parts);
}

static void add_candidate(Grouper *grouper, Candidate candidate)
{
    const Selection *selection = grouper->selection;
    uint64_t key = sharing_key(selection, candidate.tables.items[0]);
    /* A family whose members the linker may part shares with nothing. */
    EACH(table, candidate.tables)
        if (sharing_key(selection, *table) != sharing_key(selection, candidate.tables.items[0]))
            key = hash_number(key, table_number(selection, *table));
    uint32_t *number = name_map_at(&grouper->numbers, &key, sizeof key);
    if (!*number) {
        PUSH(grouper->groups, NEW(Group, 1));
        *number = (uint32_t)grouper->groups.count;
    }
    Group *group = grouper->groups.items[*number - 1];
    EACH(table, candidate.tables) {
        const Decision *decision = decision_of(selection, *table);
        uint64_t parts[] = {table_number(selection, *table), decision->freedom, decision->overruns,
                            candidate.family != NULL};
        group->fingerprint = hash_bytes(group->fingerprint, parts, sizeof parts);
    }
    PUSH(group->candidates, candidate);
}

static bool may_rewrite_reads(const Selection *selection, const Family *family)
{
    const Table *first = &selection->tables.tables.items[family->tables.items[0]];
    EACH(number, family->tables) {
        const Table *table = &selection->tables.tables.items[*number];
        if (table->access != ACCESS_VALUES ||
            selection->decisions[*number].freedom != MAY_REWRITE_READS ||
            table->locality != first->locality)
            return false;
    }
    return family->reads.count > 0;
}

static void add_family(Grouper *grouper, const Family *family)
{
    const Selection *selection = grouper->selection;
    bool is_encodable = may_rewrite_reads(selection, family);
    Candidate whole = {.family = family};
    EACH(number, family->tables) {
        const Table *table = &selection->tables.tables.items[*number];
        Freedom freedom = selection->decisions[*number].freedom;
        if (is_encodable && family->tables.count > 1 && !selection->decisions[*number].is_apart) {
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

/* An unchanged group keeps its plan. */
static void adopt_groups(Selection *selection, Grouper *grouper)
{
    NameMap fresh = {0};
    for (size_t i = 0; i < grouper->groups.count; i++)
        *name_map_at(&fresh, &grouper->groups.items[i]->fingerprint, sizeof(uint64_t)) =
            (uint32_t)i + 1;
    EACH(old, selection->groups) {
        uint32_t number = name_map_get(&fresh, &(*old)->fingerprint, sizeof(uint64_t));
        group_free(number ? grouper->groups.items[number - 1] : *old);
        if (number)
            grouper->groups.items[number - 1] = *old;
    }
    name_map_free(&fresh);
    selection->groups.count = 0;
    for (size_t i = 0; i < selection->tables.tables.count; i++)
        selection->decisions[i].group = NULL;
    EACH(group, grouper->groups) {
        PUSH(selection->groups, *group);
        for (uint32_t i = 0; i < (*group)->candidates.count; i++) {
            EACH(table, (*group)->candidates.items[i].tables) {
                decision_of(selection, *table)->group = *group;
                decision_of(selection, *table)->candidate = i;
            }
        }
    }
}

void form_groups(Selection *selection)
{
    Grouper grouper = {.selection = selection};
    EACH(family, selection->tables.families)
        add_family(&grouper, family);
    adopt_groups(selection, &grouper);
    name_map_free(&grouper.numbers);
    RELEASE(grouper.groups);
}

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
    return hash_values(0, parts, COUNT_OF(parts));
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
        uint64_t parts[] = {table_number(selection, *table),
                            decision->freedom,
                            decision->overruns,
                            candidate.family != NULL,
                            candidate.tables.count,
                            decision->surcharge > 0,
                            selection->repricings};
        group->fingerprint = hash_values(group->fingerprint, parts, COUNT_OF(parts));
    }
    PUSH(group->candidates, candidate);
}

static bool is_encodable(const Selection *selection, const Table *table)
{
    return table->access == ACCESS_VALUES && !decision_of(selection, table)->is_in_reserve &&
           decision_of(selection, table)->freedom == MAY_REWRITE_READS;
}

/* Laid end to end, each table must start on the grid of every view. */
static bool fills_views(const Family *family, const Table *table)
{
    EACH(read, family->reads)
        if (table->array->bytes % shape_of_read(read, table->array).period)
            return false;
    return true;
}

bool list_encodable(const Selection *selection, const Family *family, Candidate *all)
{
    bool are_alike = true;
    EACH(number, family->tables) {
        const Table *table = &selection->tables.tables.items[*number];
        if (!is_encodable(selection, table))
            continue;
        PUSH(all->tables, table);
        are_alike &= !table->special_fields.count &&
                     (family->tables.count == 1 || fills_views(family, table)) &&
                     table->locality == all->tables.items[0]->locality &&
                     table->array->element == all->tables.items[0]->array->element;
    }
    return are_alike && all->tables.count > 1 && family->reads.count &&
           (family->may_be_parted || all->tables.count == family->tables.count);
}

static void add_family(Grouper *grouper, const Family *family)
{
    const Selection *selection = grouper->selection;
    Candidate whole = {0};
    bool is_joined = list_encodable(selection, family, &whole) &&
                     !decision_of(selection, whole.tables.items[0])->is_apart;
    EACH(number, family->tables) {
        const Table *table = &selection->tables.tables.items[*number];
        Freedom freedom = selection->decisions[*number].freedom;
        bool is_special = table->special_fields.count && is_encodable(selection, table);
        if (freedom == MUST_STAY || selection->decisions[*number].is_in_reserve ||
            !(table->may_move || is_special) || (is_joined && is_encodable(selection, table)))
            continue;
        Candidate single = {.may_move = table->may_move,
                            .may_move_rows = table->may_move_rows && freedom == MAY_REWRITE_READS};
        PUSH(single.tables, table);
        if (is_encodable(selection, table) && (family->tables.count == 1 || family->may_be_parted))
            candidate_take_reads(&single, family);
        add_candidate(grouper, single);
    }
    if (is_joined) {
        candidate_take_reads(&whole, family);
        add_candidate(grouper, whole);
    } else {
        candidate_free(&whole);
    }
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

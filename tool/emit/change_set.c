#include "tool/emit/change_set.h"

#include "tool/emit/names.h"
#include "tool/emit/routers.h"

#include <string.h>

const char *pool_prefix(const PackOptions *options)
{
    return options->pool_name ? options->pool_name : "constpack";
}

uint32_t change_owner(const ChangeSet *set, const Change *change)
{
    return table_number(set->selection, change->candidate->tables.items[0]);
}

uint32_t change_family(const Change *change)
{
    return change->candidate->tables.items[0]->family;
}

uint32_t change_handle(const ChangeSet *set, const Change *change)
{
    const Table *table = change->candidate->tables.items[0];
    return handle_base(&set->selection->options.assumed, &table->summary->target) +
           change->handle_start;
}

/* An extern declaration and a use in sizeof stay as they are. */
static void find_units(Change *change)
{
    EACH(member, change->candidate->tables) {
        const Table *table = *member;
        EACH(declaration, table->declarations)
            if (may_define(&declaration->fact->site))
                PUSH(change->units, declaration->unit);
        EACH(name, table->names)
            if (name->fact->kind != NAME_MEASURED)
                PUSH(change->units, name->unit);
    }
    if (change->layout->form == CP_ENCODED)
        EACH(read, change->candidate->reads)
            PUSH(change->units, read->unit);
    sort_distinct(&change->units);
}

static void find_pools(Change *change)
{
    const CpLayout *layout = change->layout;
    if (layout->form != CP_ENCODED)
        PUSH(change->pools, change->first_pool + (uint32_t)layout->pool);
    for (size_t i = 0; i < layout->recipe_count; i++)
        for (size_t k = 0; k < layout->recipes[i].step_count; k++)
            if (layout->recipes[i].steps[k].operation == CP_LOAD)
                PUSH(change->pools,
                     change->first_pool + (uint32_t)layout->recipes[i].steps[k].constant);
    EACH(side, change->candidate->side_pools)
        PUSH(change->pools, change->first_pool + side->number);
    sort_distinct(&change->pools);
}

/* Each table keeps the alignment of any element. With a gap, a read past its end finds no other. */
static void allot_handles(Namer *namer, Change *change)
{
    enum { ALIGNMENT = 64 };
    uint32_t *used = &namer->handles_used[change_family(change)];
    uint32_t gap = namer->set->selection->options.checks_reads ? MAX_HANDLE_GAP - ALIGNMENT : 0;
    change->handle_start = *used;
    *used = (*used + (uint32_t)change->candidate->bytes + gap + ALIGNMENT) / ALIGNMENT * ALIGNMENT;
}

static void add_change(Namer *namer, Change change)
{
    ChangeSet *set = namer->set;
    uint32_t number = (uint32_t)set->changes.count;
    find_units(&change);
    find_pools(&change);
    name_functions(namer, &change);
    if (change.layout->form == CP_ENCODED)
        allot_handles(namer, &change);
    EACH(unit, change.units)
        PUSH(set->unit_changes[*unit], number);
    EACH(pool, change.pools)
        PUSH(set->pool_users.items[*pool].changes, number);
    EACH(side, change.candidate->side_pools) {
        Pool *pool = &set->pools.items[change.first_pool + side->number];
        pool->role = side->field->role;
        pool->holds_any_type = pool->role == FIELD_WRITTEN;
    }
    PUSH(set->changes, change);
}

/* In a diff, every file that includes a header has its own copy of the header's static pools. */
static bool has_copy_in_each_unit(const ChangeSet *set, const Change *change)
{
    const Table *table = change->candidate->tables.items[0];
    return set->output == OUTPUT_DIFF && !table->array->is_exported &&
           table->definitions == change->units.count;
}

static bool takes_values_from(const Change *change, size_t pool)
{
    for (size_t i = 0; i < change->layout->extent_count; i++)
        if (change->layout->extents[i].pool == pool && !change->layout->extents[i].is_index)
            return true;
    return false;
}

static void name_pool(Namer *namer, Pool *pool, PoolUsers *users)
{
    ChangeSet *set = namer->set;
    const Table *first = set->changes.items[users->changes.items[0]].candidate->tables.items[0];
    Numbers units = {0};
    bool is_copied = pool->is_index = true;
    EACH(number, users->changes) {
        const Change *change = &set->changes.items[*number];
        const Table *table = change->candidate->tables.items[0];
        size_t in_plan = (size_t)(pool->contents - change->group->plan.pools);
        bool lies_in_it = change->layout->form != CP_ENCODED && change->layout->pool == in_plan;
        pool->is_index &= !takes_values_from(change, in_plan);
        pool->holds_any_type |=
            lies_in_it && !table->array->is_plain_integer && pool->contents->unit_bits > 8;
        pool->is_named_in_asm |= table->keeps_symbol;
        is_copied &= has_copy_in_each_unit(set, change);
        EACH(unit, change->units)
            PUSH(units, *unit);
    }
    sort_distinct(&units);
    users->home = first->unit;
    pool->space = first->array->space;
    /* avr-gcc 5 would merge it with an equal pool in RAM, if that had the same type. */
    pool->holds_any_type |= pool->space == SPACE_FLASH;
    pool->is_exported = units.count > 1 && !is_copied;
    static const char *const endings[] = {[FIELD_NUMBER] = "",
                                          [FIELD_ADDRESS] = "_addresses",
                                          [FIELD_TEXT] = "_text",
                                          [FIELD_WRITTEN] = "_ram"};
    uint64_t hash = hash_bytes(0, pool->contents->units, pool->contents->count * sizeof(uint64_t));
    const char *name = arena_printf(&set->arena, "%s_%s%s%s", pool_prefix(&set->selection->options),
                                    first->name, pool->is_index ? "_index" : endings[pool->role],
                                    pool->is_exported ? exported_suffix(set, hash, first) : "");
    pool->name = unique_name(namer, &units, name);
    RELEASE(units);
}

static void add_group(Namer *namer, const Group *group)
{
    ChangeSet *set = namer->set;
    uint32_t first_pool = (uint32_t)set->pools.count;
    for (size_t i = 0; i < group->plan.pool_count; i++) {
        PUSH(set->pools, (Pool){.contents = &group->plan.pools[i]});
        PUSH(set->pool_users, (PoolUsers){0});
    }
    for (size_t i = 0; i < group->plan.layout_count; i++)
        if (group->plan.layouts[i].form != CP_LEFT_ALONE)
            add_change(namer, (Change){group, &group->candidates.items[i], &group->plan.layouts[i],
                                       first_pool, .helper = NULL});
    for (size_t i = first_pool; i < set->pools.count; i++)
        if (set->pool_users.items[i].changes.count)
            name_pool(namer, &set->pools.items[i], &set->pool_users.items[i]);
}

void change_set_build(ChangeSet *set, const Selection *selection, OutputForm output)
{
    *set = (ChangeSet){.selection = selection,
                       .output = output,
                       .unit_changes = NEW(Numbers, selection->unit_count)};
    Namer namer = {set, NEW(NameMap, selection->unit_count),
                   ARENA_NEW(&set->arena, uint32_t, selection->tables.families.count)};
    for (size_t unit = 0; unit < selection->unit_count; unit++) {
        EACH(taken, selection->units[unit].summary.taken_names) {
            const char *name = summary_string(&selection->units[unit].summary, *taken);
            *name_map_at(&namer.taken[unit], name, strlen(name)) = 1;
        }
    }
    EACH(group, selection->groups)
        add_group(&namer, *group);
    for (size_t unit = 0; unit < selection->unit_count; unit++)
        name_map_free(&namer.taken[unit]);
    free(namer.taken);
}

void change_set_free(ChangeSet *set)
{
    EACH(change, set->changes) {
        RELEASE(change->pools);
        RELEASE(change->units);
        RELEASE(change->readers);
        RELEASE(change->reader_of_read);
    }
    EACH(users, set->pool_users)
        RELEASE(users->changes);
    for (size_t unit = 0; unit < set->selection->unit_count; unit++)
        RELEASE(set->unit_changes[unit]);
    free(set->unit_changes);
    RELEASE(set->changes);
    RELEASE(set->pools);
    RELEASE(set->pool_users);
    RELEASE(set->router_names);
    name_map_free(&set->router_numbers);
    cp_arena_free(&set->arena);
}

uint64_t unit_fingerprint(const ChangeSet *set, uint32_t unit)
{
    uint64_t hash = 0;
    EACH(number, set->unit_changes[unit]) {
        const Change *change = &set->changes.items[*number];
        hash = hash_number(hash_number(hash, change->group->fingerprint), change->handle_start) | 1;
        EACH(read, change->candidate->reads)
            if (change->layout->form == CP_ENCODED && read->unit == unit && is_routed(change, read))
                hash = hash_string(hash, router_name(set, change, read)) | 1;
        EACH(pool, change->pools)
            hash = hash_string(hash, set->pools.items[*pool].name) | 1;
        EACH(reader, change->readers)
            hash = hash_string(hash, reader->name) | 1;
    }
    return hash;
}

#include "tool/emit/change_set.h"

#include "tool/emit/routers.h"
#include "tool/flow/special_fields.h"

#include <string.h>

enum { LONG_READER_OPERATIONS = 12 };

typedef struct {
    ChangeSet *set;
    NameMap *taken;         /* by unit */
    uint32_t *handles_used; /* by family */
} Namer;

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

static const char *unique_name(Namer *namer, const Numbers *units, const char *wanted)
{
    const char *name = wanted;
    for (unsigned suffix = 2;; suffix++) {
        bool is_taken = false;
        EACH(unit, *units)
            is_taken |= name_map_get(&namer->taken[*unit], name, strlen(name)) != 0;
        if (!is_taken)
            break;
        name = arena_printf(&namer->set->arena, "%s_%u", wanted, suffix);
    }
    EACH(unit, *units)
        *name_map_at(&namer->taken[*unit], name, strlen(name)) = 1;
    return name;
}

/* An exported name must not meet that of another library which was packed on its own. */
static const char *exported_suffix(ChangeSet *set, uint64_t hash, const Table *first)
{
    EACH(symbol, set->selection->units[first->unit].before.symbols)
        if (symbol->is_global && !symbol->is_undefined)
            hash = hash_string(hash, symbol->name);
    return arena_printf(&set->arena, "_%08x", (unsigned)(hash >> 32));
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

/* Only a recipe that holds more loads than a read makes needs to be folded. */
Parity reader_parity(const Change *change, const FoundRead *read)
{
    return change->layout->methods & CP_FIELDS ? parity_in(change->candidate, read)
                                               : PARITY_UNKNOWN;
}

static uint64_t reader_key(const Change *change, const Summary *summary, const FoundRead *found)
{
    const Read *read = found->fact;
    uint64_t key =
        hash_string(hash_number(read->struct_bytes, read->avoids_float_unit + 2U * read->is_write),
                    summary_string(summary, read->type));
    for (uint32_t i = 0; i < read->leaves.count; i++) {
        const Leaf *leaf = &summary->leaves.items[read->leaves.first + i];
        key = hash_number(hash_number(key, leaf->kind), column_of(change->candidate, found, leaf));
    }
    return hash_number(key, reader_parity(change, found));
}
static void name_functions(Namer *namer, Change *change)
{
    static const char *const parities[] = {"_even", "_odd", ""};
    Arena *arena = &namer->set->arena;
    const char *stem =
        arena_printf(arena, READER_PREFIX "%s", change->candidate->tables.items[0]->name);
    if (change->layout->form == CP_PLACED)
        return;
    change->helper = unique_name(
        namer, &change->units,
        arena_printf(arena, "%s_%s", stem, change->layout->form == CP_ENCODED ? "index" : "row"));
    if (change->layout->form != CP_ENCODED)
        return;
    if (keeps_initializer(change->candidate->tables.items[0]))
        change->source = unique_name(namer, &change->units, arena_printf(arena, "%s_source", stem));
    NameMap numbers = {0};
    EACH(read, change->candidate->reads) {
        const Summary *summary = &namer->set->selection->units[read->unit].summary;
        uint64_t key = reader_key(change, summary, read);
        uint32_t *number = name_map_at(&numbers, &key, sizeof key);
        if (!*number) {
            const char *name = arena_printf(
                arena, "%s%s%s", stem, summary_string(summary, read->fact->path),
                read->fact->is_write ? "_place" : parities[reader_parity(change, read)]);
            PUSH(change->readers,
                 (NamedReader){unique_name(namer, &change->units, name), *read, false});
            *number = (uint32_t)change->readers.count;
        }
        PUSH(change->reader_of_read, *number - 1);
    }
    name_map_free(&numbers);
}

static bool is_long(const ChangeSet *set, const Change *change, const FoundRead *found)
{
    const Summary *summary = &set->selection->units[found->unit].summary;
    const Leaf *leaf = &summary->leaves.items[found->fact->leaves.first];
    const CpRecipe *recipe = &change->layout->recipes[column_of(change->candidate, found, leaf)];
    size_t operations = 0;
    for (size_t i = 0; i < recipe->step_count; i++)
        operations += recipe->steps[i].operation > CP_CONSTANT;
    return operations >= LONG_READER_OPERATIONS && leaf->kind != CP_FLOAT &&
           !found->fact->needs_declared_type && reader_parity(change, found) == PARITY_UNKNOWN;
}

/* Each file would have its own copy of a static reader. Unless it is known what the linker keeps,
 * a call to another file might keep more of that. */
static void export_long_readers(Namer *namer, Change *change)
{
    ChangeSet *set = namer->set;
    if (!set->selection->tables.graph.knows_roots || set->output == OUTPUT_DIFF ||
        set->selection->options.checks_reads)
        return;
    for (size_t i = 0; i < change->candidate->reads.count; i++) {
        NamedReader *reader = &change->readers.items[change->reader_of_read.items[i]];
        if (reader->is_exported || reader->first.unit == change->candidate->reads.items[i].unit ||
            !is_long(set, change, &reader->first))
            continue;
        const char *suffix = exported_suffix(set, 0, change->candidate->tables.items[0]);
        reader->is_exported = true;
        reader->name = unique_name(namer, &change->units,
                                   arena_printf(&set->arena, "%s%s", reader->name, suffix));
    }
}

/* All units with such a read are among those of each change that it may reach. */
static void name_routers(Namer *namer, const Change *change)
{
    ChangeSet *set = namer->set;
    for (size_t i = 0; i < change->candidate->reads.count; i++) {
        const FoundRead *read = &change->candidate->reads.items[i];
        uint64_t key = router_key(set, change, read);
        if (!is_routed(change, read) || name_map_get(&set->router_numbers, &key, sizeof key))
            continue;
        const char *reader = change->readers.items[change->reader_of_read.items[i]].name;
        PUSH(set->router_names,
             unique_name(namer, &change->units, arena_printf(&set->arena, "%s_at", reader)));
        *name_map_at(&set->router_numbers, &key, sizeof key) = (uint32_t)set->router_names.count;
    }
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
    if (change.layout->form == CP_ENCODED) {
        allot_handles(namer, &change);
        export_long_readers(namer, &change);
        name_routers(namer, &change);
    }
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

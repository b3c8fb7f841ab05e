#include "tool/emit/additions.h"

#include "core/support/bits.h"
#include "rewrite/reader.h"
#include "tool/emit/hot_readers.h"
#include "tool/flow/special_fields.h"
#include "tool/select/columns.h"
#include "tool/select/side_pools.h"

#include <inttypes.h>

enum { MAX_NAMED_USERS = 6 };

typedef struct {
    EditList *list;
    const ChangeSet *set;
    uint32_t unit;
    const DataModel *model;
} Adder;

static uint32_t first_need(const Adder *adder, const Change *change)
{
    uint32_t before = NO_TOKEN;
    EACH(table, change->candidate->tables) {
        EACH(found, (*table)->declarations)
            if (found->unit == adder->unit && may_define(&found->fact->site))
                before = LESSER(before, found->fact->top_level);
        EACH(found, (*table)->names)
            if (found->unit == adder->unit && found->fact->kind != NAME_MEASURED)
                before = LESSER(before, found->fact->top_level);
    }
    if (change->layout->form == CP_ENCODED)
        EACH(found, change->candidate->reads)
            if (found->unit == adder->unit)
                before = LESSER(before, found->fact->top_level);
    return before;
}

/* Releases the text. */
static void add_block(const Adder *adder, const Change *change, uint32_t before, Text *text)
{
    if (text->count) {
        edits_begin_group(adder->list, change_owner(adder->set, change), 0);
        edits_add(adder->list, EDIT_BLOCK, one_token(before), text->items);
    }
    RELEASE(*text);
}

static const char *user_names(const Adder *adder, const Numbers *changes)
{
    Text text = {0};
    size_t count = 0;
    EACH(number, *changes)
        EACH(table, adder->set->changes.items[*number].candidate->tables)
            if (count++ < MAX_NAMED_USERS)
                text_printf(&text, "%s%s", text.count ? ", " : "", (*table)->name);
    if (count > MAX_NAMED_USERS)
        text_printf(&text, " and %zu more", count - MAX_NAMED_USERS);
    return text_finish(&text, &adder->list->arena);
}

static void add_pool(const Adder *adder, const Change *change, uint32_t number, uint32_t before)
{
    const Pool *pool = &adder->set->pools.items[number];
    const PoolUsers *users = &adder->set->pool_users.items[number];
    Text text = {0};
    if (pool->is_exported && users->home != adder->unit)
        add_pool_declaration(&text, adder->model, pool);
    else
        add_pool_definition(&text, adder->model, pool, user_names(adder, &users->changes));
    add_block(adder, change, before, &text);
}

static const char *subscripts(const Array *array, uint64_t element, Arena *arena)
{
    assert(array->rank <= 2);
    if (array->rank == 2)
        return arena_printf(arena, "[%" PRIu64 "][%" PRIu64 "]", element / array->row_length,
                            element % array->row_length);
    return array->rank ? arena_printf(arena, "[%" PRIu64 "]", element) : "";
}

/* gcc gives no element that the initializer leaves out, so plain numbers are spelled here. */
static const char *spell_address(const Change *change, const SpecialField *field, uint64_t index,
                                 Arena *arena)
{
    const Table *table = change->candidate->tables.items[0];
    const Target *target = &table->summary->target;
    uint64_t at = field_offset(table, field, index), size = table->array->element_bytes;
    if (address_at(table, at))
        return arena_printf(
            arena, "%s%s%s", change->source, subscripts(table->array, at / size, arena),
            path_to_bits(table->summary, table->array, at % size * 8, field->bits, arena));
    return arena_printf(arena, "(%s)0x%" PRIx64 "u",
                        integer_type(&target->model, field->bits, false),
                        read_unit(table->bytes + at, field->bits / 8, target->is_big_endian));
}

const char *address_lists(const ChangeSet *set, const Change *change, Arena *arena)
{
    Text text = {0};
    EACH(side, change->candidate->side_pools) {
        const Pool *pool = &set->pools.items[change->first_pool + side->number];
        if (pool->role != FIELD_ADDRESS)
            continue;
        Words addresses = {0};
        for (size_t i = 0; i < pool->contents->count; i++)
            PUSH(addresses, spell_address(change, side->field, pool->contents->units[i], arena));
        add_address_list(&text, pool, &addresses);
        RELEASE(addresses);
    }
    return text_finish(&text, arena);
}

static const char *describe_read(const Change *change, const Summary *summary, const Read *read,
                                 Arena *arena)
{
    const char *path = summary_string(summary, read->path),
               *name = change->candidate->tables.items[0]->name;
    return arena_printf(arena, "%s%s%selement cp_index of %s%s.", *path ? "the field " : "",
                        path + (*path != 0), *path ? " of " : "", name,
                        change->candidate->tables.count > 1 ? " and the tables after it" : "");
}

static void add_named_reader(const Adder *adder, const Change *change, const NamedReader *named,
                             Text *text)
{
    const Summary *summary = &adder->set->selection->units[named->first.unit].summary;
    const Read *read = named->first.fact;
    Arena *arena = &adder->list->arena;
    ReaderPart *parts = ARENA_NEW(arena, ReaderPart, read->leaves.count);
    for (uint32_t i = 0; i < read->leaves.count; i++) {
        const Leaf *leaf = &summary->leaves.items[read->leaves.first + i];
        uint32_t column = column_of(change->candidate, &named->first, leaf);
        const SidePool *side = side_pool_of(change->candidate, column);
        parts[i] =
            (ReaderPart){&change->layout->recipes[column], leaf->bits, leaf->kind,
                         (leaf->bit_offset - read->bit_offset) / 8,
                         side ? &adder->set->pools.items[change->first_pool + side->number] : NULL};
    }
    static const char *const assumptions[] = {[PARITY_EVEN] = "cp_index &= ~1;",
                                              [PARITY_ODD] = "cp_index |= 1;",
                                              [PARITY_UNKNOWN] = NULL};
    Reader reader = {named->name,
                     summary_string(summary, read->type),
                     read->struct_bytes,
                     parts,
                     read->leaves.count,
                     read->avoids_float_unit || is_worth_inlining(adder->set, change, named),
                     .assumption = assumptions[reader_parity(change, &named->first)],
                     .is_exported = named->is_exported};
    if (adder->set->selection->options.checks_reads)
        reader.checked_count = change->candidate->columns
                                   .items[column_of(change->candidate, &named->first,
                                                    &summary->leaves.items[read->leaves.first])]
                                   .count;
    text_add(text, read->is_write ? "/* Finds in RAM " : "/* Computes ");
    text_add_in_comment(text, describe_read(change, summary, read, arena));
    text_add(text, " */\n");
    if (named->is_exported)
        add_reader_declaration(text, &reader);
    if (read->is_write)
        add_field_locator(text, adder->model, &reader);
    else if (!named->is_exported || named->first.unit == adder->unit)
        add_reader(text, adder->model, adder->set->pools.items + change->first_pool, &reader);
}

/* A header that a diff edits must hold the functions that any of its includers needs. */
static bool serves_other_units(const Adder *adder, const Change *change)
{
    return adder->set->output == OUTPUT_DIFF && change->candidate->tables.items[0]->definitions > 1;
}

static void add_readers(const Adder *adder, const Change *change, uint32_t before)
{
    const Candidate *candidate = change->candidate;
    const Summary *summary = &adder->set->selection->units[adder->unit].summary;
    bool is_shared = serves_other_units(adder, change), needs_indexer = false;
    const Read **first_reads = ARENA_NEW(&adder->list->arena, const Read *, change->readers.count);
    for (size_t i = candidate->reads.count; i--;) {
        const FoundRead *read = &candidate->reads.items[i];
        needs_indexer |=
            (is_shared || read->unit == adder->unit) && read->fact->name_token == NO_TOKEN;
        if (read->unit == adder->unit)
            first_reads[change->reader_of_read.items[i]] = read->fact;
    }
    Text text = {0};
    if (needs_indexer)
        add_handle_indexer(&text, &summary->target.model, change->helper,
                           change_handle(adder->set, change),
                           change->candidate->tables.items[0]->array->element_bytes);
    add_block(adder, change, before, &text);
    for (size_t i = 0; i < change->readers.count; i++) {
        const NamedReader *reader = &change->readers.items[i];
        bool needs_type = reader->first.fact->needs_declared_type;
        if (!first_reads[i] && (needs_type || !is_shared))
            continue;
        add_named_reader(adder, change, reader, &text);
        add_block(adder, change, needs_type ? first_reads[i]->top_level : before, &text);
    }
}

static void add_functions(const Adder *adder, const Change *change, uint32_t before)
{
    const CpLayout *layout = change->layout;
    const Table *table = change->candidate->tables.items[0];
    const Pool *pools = adder->set->pools.items + change->first_pool;
    Text text = {0};
    if (layout->form == CP_ENCODED) {
        add_readers(adder, change, before);
    } else if (layout->form == CP_PLACED_ROWS) {
        ReaderPart part = {layout->recipes, adder->model->int_bits, CP_UNSIGNED, 0, NULL};
        text_add(&text, "/* Finds where row cp_index starts in its pool. */\n");
        add_reader(&text, adder->model, pools,
                   &(Reader){change->helper, "unsigned", 0, &part, 1, false,
                             adder->set->selection->options.checks_reads
                                 ? table->array->bytes / row_bytes(table->array)
                                 : 0,
                             NULL, false});
    } else if (table->keeps_symbol) {
        add_pool_alias(&text, &pools[layout->pool], table->name, layout->offset,
                       table->array->bytes);
    }
    add_block(adder, change, before, &text);
}

void add_pools_and_functions(EditList *list, const ChangeSet *set, uint32_t unit,
                             const Numbers *changes)
{
    Adder adder = {list, set, unit, &set->selection->units[unit].summary.target.model};
    uint32_t *needed_at = NEW(uint32_t, changes->count);
    NameMap earliest = {0}; /* pool -> 1 + the position of the change that needs it first */
    for (uint32_t i = 0; i < changes->count; i++) {
        const Change *change = &set->changes.items[changes->items[i]];
        needed_at[i] = first_need(&adder, change);
        EACH(pool, change->pools) {
            uint32_t *position = name_map_at(&earliest, pool, sizeof *pool);
            if (!*position || needed_at[i] < needed_at[*position - 1])
                *position = i + 1;
        }
    }
    for (uint32_t i = 0; i < changes->count; i++) {
        const Change *change = &set->changes.items[changes->items[i]];
        EACH(pool, change->pools)
            if (name_map_get(&earliest, pool, sizeof *pool) == i + 1)
                add_pool(&adder, change, *pool, needed_at[i]);
        add_functions(&adder, change, needed_at[i]);
    }
    name_map_free(&earliest);
    free(needed_at);
}

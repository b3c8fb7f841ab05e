#include "tool/select/side_pools.h"

#include "tool/flow/special_fields.h"
#include "tool/select/runs.h"

#include <string.h>

typedef VECTOR(uint64_t) Units;

/* The address in that field of each element, or NULL. Release the list with free. */
static const Address **list_addresses(const Table *table, const SpecialField *field, size_t count)
{
    const Address **by_element = NEW(const Address *, count);
    for (size_t i = 0; i < count; i++)
        by_element[i] = address_at(table, field_offset(table, field, i));
    return by_element;
}

/* Gives the first element that holds each address. */
static Units number_addresses(const Address **addresses, uint64_t *values, size_t count)
{
    Units firsts = {0};
    NameMap numbers = {0};
    for (size_t i = 0; i < count; i++) {
        uint64_t key[] = {addresses[i] ? (uint64_t)addresses[i]->symbol + 1 : 0,
                          addresses[i] ? addresses[i]->addend : values[i]};
        uint32_t *number = name_map_at(&numbers, key, sizeof key);
        if (!*number) {
            PUSH(firsts, i);
            *number = (uint32_t)firsts.count;
        }
        values[i] = *number - 1;
    }
    name_map_free(&numbers);
    return firsts;
}

typedef struct {
    const char *text;
    size_t size, element;
} Label;

/* From the last character back, so that a string comes just before those that end in it. */
static int by_ending(const void *left, const void *right)
{
    const Label *a = left, *b = right;
    for (size_t i = 1; i <= LESSER(a->size, b->size); i++)
        if (a->text[a->size - i] != b->text[b->size - i])
            return ORDER(a->text[a->size - i], b->text[b->size - i]);
    return a->size != b->size ? ORDER(a->size, b->size) : ORDER(b->element, a->element);
}

CpPool lay_out_strings(const char *const *strings, uint64_t *values, size_t count)
{
    VECTOR(Label) entries = {0};
    for (size_t i = 0; i < count; i++)
        if (strings[i])
            PUSH(entries, (Label){strings[i], strlen(strings[i]), i});
    SORT(entries, by_ending);
    const Label **holders = NEW(const Label *, count), *holder = NULL;
    for (size_t i = entries.count; i--;) {
        holder =
            holder && ends_with(holder->text, entries.items[i].text) ? holder : &entries.items[i];
        holders[entries.items[i].element] = holder;
    }
    Units block = {0};
    PUSH(block, 0);
    for (size_t i = 0; i < count; i++) {
        values[i] = holders[i] && holders[i]->element == i ? block.count : 0;
        for (size_t at = 0; values[i] && at <= holders[i]->size; at++)
            PUSH(block, (uint8_t)holders[i]->text[at]);
    }
    EACH(entry, entries)
        values[entry->element] =
            values[holders[entry->element]->element] + holders[entry->element]->size - entry->size;
    free((void *)holders);
    RELEASE(entries);
    return (CpPool){block.items, block.count, 8, 1};
}

static Units lay_out_text(const Summary *summary, const Address **addresses, uint64_t *values,
                          size_t count)
{
    const char **strings = NEW(const char *, count);
    for (size_t i = 0; i < count; i++)
        strings[i] = addresses[i] ? summary_string(summary, addresses[i]->text) : NULL;
    CpPool block = lay_out_strings(strings, values, count);
    free((void *)strings);
    return (Units){block.units, block.count, block.count};
}

void add_side_pool(Candidate *candidate, const SpecialField *field, uint64_t *values, size_t count)
{
    assert(candidate->tables.count == 1);
    const Table *table = candidate->tables.items[0];
    const Address **addresses = list_addresses(table, field, count);
    Units units = {0};
    if (field->role == FIELD_ADDRESS)
        units = number_addresses(addresses, values, count);
    else if (field->role == FIELD_TEXT)
        units = lay_out_text(table->summary, addresses, values, count);
    bool is_cleared_ram = field->role == FIELD_WRITTEN;
    for (size_t i = 0; field->role == FIELD_WRITTEN && i < count; i++) {
        is_cleared_ram &= values[i] == 0;
        PUSH(units, values[i]);
        values[i] = 0;
    }
    /* A unit that is not 0 keeps it among the initialized data, which a program may save whole. */
    if (is_cleared_ram && !table->array->may_be_cleared) {
        PUSH(units, 1);
        is_cleared_ram = false;
    }
    CpPool contents = {units.items, units.count, field->role == FIELD_TEXT ? 8 : field->bits, 1};
    PUSH(candidate->side_pools,
         (SidePool){field, (uint32_t)candidate->columns.count, contents, 0, is_cleared_ram});
    free((void *)addresses);
}

/* Most strings were there before, outside the table. RAM that starts as zeros takes no flash. */
static size_t added_bytes(const SidePool *side)
{
    if (side->field->role == FIELD_TEXT)
        return side->field->copied_bytes;
    return side->is_cleared_ram ? 0 : side->contents.count * side->contents.unit_bits / 8;
}

int64_t side_pool_growth(const Candidate *candidate)
{
    const Table *table = candidate->tables.items[0];
    int64_t growth = 0, relocations = -(int64_t)table->array->addresses.count;
    EACH(side, candidate->side_pools) {
        growth += (int64_t)added_bytes(side);
        relocations += side->field->role == FIELD_ADDRESS ? (int64_t)side->contents.count : 0;
    }
    /* In position-independent code, each address also takes a record of up to three words. */
    bool is_relocated = table->array->is_const && table->array->is_in_ram;
    return growth + is_relocated * relocations * 2 * table->summary->target.model.pointer_bits / 8;
}

static void read_straight_from(CpRecipe *recipe, const SidePool *side, unsigned int_bits)
{
    free(recipe->steps);
    *recipe = (CpRecipe){NEW(CpStep, 2), 2};
    recipe->steps[0] = (CpStep){.operation = CP_INDEX, .bits = int_bits};
    recipe->steps[1] =
        (CpStep){CP_LOAD, GREATER(side->field->bits, int_bits), .constant = side->number};
}

/* A copy with room for one more item. Releases the original. */
static void *grown(void *items, size_t count, size_t size)
{
    void *copy = cp_allocate(count + 1, size);
    if (count)
        memcpy(copy, items, count * size);
    free(items);
    return copy;
}

void attach_side_pools(Candidate *candidate, CpPlan *plan, CpLayout *layout)
{
    keep_text_if_needed(candidate, layout);
    if (layout->form == CP_LEFT_ALONE || !candidate->side_pools.count)
        return;
    assert(layout->form == CP_ENCODED);
    candidate->offer.bytes = candidate->bytes;
    EACH(side, candidate->side_pools) {
        side->number = (uint32_t)plan->pool_count;
        plan->pools = grown(plan->pools, plan->pool_count, sizeof *plan->pools);
        plan->pools[plan->pool_count++] = side->contents;
        side->contents.units = NULL;
        layout->extents = grown(layout->extents, layout->extent_count, sizeof *layout->extents);
        layout->extents[layout->extent_count++] =
            (CpExtent){side->number, 0, side->contents.count, false};
        layout->data_bytes += added_bytes(side);
        if (side->field->role == FIELD_WRITTEN)
            read_straight_from(&layout->recipes[side->column], side,
                               candidate->tables.items[0]->summary->target.model.int_bits);
    }
}

const SidePool *side_pool_of(const Candidate *candidate, uint32_t column)
{
    EACH(side, candidate->side_pools)
        if (side->column == column)
            return side;
    return NULL;
}

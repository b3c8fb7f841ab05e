#include "tool/flow/special_fields.h"

#include "core/support/bits.h"
#include "tool/flow/runs.h"
#include "tool/flow/shapes.h"

#include <string.h>

enum { MAX_SPECIAL_FIELDS = 64, LEAST_CONSTANT_BYTES = 32 };

bool field_overlaps(const SpecialField *field, uint64_t bit_offset, uint64_t bits)
{
    return slots_overlap(&field->members, (Leaf){field->bit_offset, .bits = field->bits},
                         bit_offset, bits);
}

uint64_t field_offset(const Table *table, const SpecialField *field, uint64_t index)
{
    return field->bit_offset / 8 + slot_offset(&field->members, table->array->element_bytes, index);
}

static uint64_t slot_count(const Table *table, const SpecialField *field)
{
    return table->array->bytes / table->array->element_bytes * values_per_element(&field->members);
}

const SpecialField *special_field_at(const Table *table, uint32_t bit_offset)
{
    EACH(field, table->special_fields)
        if (field_overlaps(field, bit_offset, 1))
            return field;
    return NULL;
}

static int by_offset(const void *left, const void *right)
{
    return ORDER(((const Address *)left)->offset, ((const Address *)right)->offset);
}

const Address *address_at(const Table *table, uint64_t offset)
{
    Slice own = table->array->addresses;
    return own.count
               ? bsearch(&(Address){.offset = offset}, table->summary->addresses.items + own.first,
                         own.count, sizeof(Address), by_offset)
               : NULL;
}

bool keeps_initializer(const Table *table)
{
    EACH(field, table->special_fields)
        if (field->role == FIELD_ADDRESS)
            return true;
    return false;
}

static bool may_be_text(const Table *table, const SpecialField *field, Literals *literals)
{
    for (uint64_t i = 0; i < slot_count(table, field); i++) {
        uint64_t at = field_offset(table, field, i);
        const Address *address = address_at(table, at);
        Span span = {{.shift = {(int32_t)at, (uint32_t)table->array->element_bytes}},
                     field->bits / 8};
        if (address ? !address->is_text : read_unit(table->bytes + at, field->bits / 8, false) != 0)
            return false;
        if (at < table->array->element_bytes && holds_known_literal(literals, table->node, span))
            return false;
    }
    return true;
}

static bool may_be_listed(const Table *table, const SpecialField *field)
{
    Arena arena = {0};
    bool can = table->array->rank <= 2 && !table->array->is_local &&
               table->summary->target.folds_const_elements;
    for (uint64_t i = 0; can && i < values_per_element(&field->members); i++)
        can = path_to_bits(table->summary, table->array, field_offset(table, field, i) * 8,
                           field->bits, &arena);
    cp_arena_free(&arena);
    EACH(found, table->declarations)
        can &= found->fact->site.equals == NO_TOKEN || found->fact->site.is_last;
    return can;
}

static uint64_t copied_bytes(const Table *table, const SpecialField *field, Literals *literals)
{
    uint64_t bytes = 0;
    NameMap seen = {0};
    for (uint64_t i = 0; i < slot_count(table, field); i++) {
        const Address *address = address_at(table, field_offset(table, field, i));
        const char *text = address ? summary_string(table->summary, address->text) : NULL;
        if (text && !(*name_map_at(&seen, text, strlen(text)))++ &&
            is_in_other_files(literals, text))
            bytes += strlen(text) + 1;
    }
    name_map_free(&seen);
    return bytes;
}

/* An offset into a block of text takes about a byte, so the block pays if it repeats less of other
 * files' strings than the rest of an address for each element. */
static bool is_text_smaller(const Table *table, const SpecialField *field)
{
    return field->copied_bytes < slot_count(table, field) * (field->bits / 8 - 1);
}

/* A read of `t[i].words[k]` makes all the words one field. */
static SpecialField field_around(const Table *table, const Family *family, const Graph *graph,
                                 SpecialField slot)
{
    EACH(found, family->reads) {
        const Read *read = found->fact;
        if (!read->members.rank || !may_reach(found, table) ||
            shape_of_read(found, table->array).is_view)
            continue;
        for (uint32_t i = 0; i < read->leaves.count; i++) {
            Leaf leaf = graph->units[found->unit].summary.leaves.items[read->leaves.first + i];
            if (leaf.bits == slot.bits &&
                slots_overlap(&read->members, (Leaf){leaf.bit_offset, .bits = 1}, slot.bit_offset,
                              1))
                return (SpecialField){slot.role, leaf.bit_offset, leaf.bits,
                                      .members = read->members};
        }
    }
    return slot;
}

static bool add_address_fields(Table *table, const Family *family, const Graph *graph,
                               Literals *literals)
{
    uint32_t bits = table->summary->target.model.pointer_bits;
    for (uint32_t i = 0; i < table->array->addresses.count; i++) {
        const Address *address =
            &table->summary->addresses.items[table->array->addresses.first + i];
        uint32_t at = (uint32_t)(address->offset % table->array->element_bytes) * 8;
        const SpecialField *known = special_field_at(table, at);
        if (known && !slots_overlap(&known->members, (Leaf){known->bit_offset, .bits = 1}, at, 1))
            return false;
        if (known)
            continue;
        SpecialField field =
            field_around(table, family, graph, (SpecialField){FIELD_ADDRESS, at, .bits = bits});
        bool is_text = may_be_text(table, &field, literals),
             can_list = may_be_listed(table, &field);
        field.copied_bytes = is_text ? copied_bytes(table, &field, literals) : 0;
        if (table->special_fields.count == MAX_SPECIAL_FIELDS || !(is_text || can_list))
            return false;
        /* Without optimization, the initializer that a list is taken from would stay. */
        bool prefers_list = can_list && !table->summary->target.machine.unoptimized &&
                            !is_text_smaller(table, &field);
        if (is_text && !prefers_list)
            field.role = FIELD_TEXT;
        PUSH(table->special_fields, field);
    }
    return true;
}

/* A write is rewritten only where its pointer has the table's own type. */
static bool add_written_fields(Table *table, const Family *family, const Graph *graph)
{
    uint64_t constant_bits = table->array->element_bytes * 8;
    EACH(found, family->reads) {
        if (!found->fact->is_write || !may_reach(found, table))
            continue;
        const Leaf *leaf =
            &graph->units[found->unit].summary.leaves.items[found->fact->leaves.first];
        const SpecialField *known = special_field_at(table, leaf->bit_offset);
        if (shape_of_read(found, table->array).is_view || (known && known->role != FIELD_WRITTEN))
            return false;
        if (!known)
            PUSH(table->special_fields,
                 (SpecialField){FIELD_WRITTEN, leaf->bit_offset, .bits = leaf->bits});
        constant_bits -= known ? 0 : LESSER(leaf->bits, constant_bits);
    }
    return table->array->bytes / table->array->element_bytes * constant_bits / 8 >=
           LEAST_CONSTANT_BYTES;
}

static bool cuts_special_field(const Table *table, const FoundRead *read, const Leaf *leaf)
{
    if (read->fact->run.kind == RUN_TEXT)
        return text_meets_special_field(read, table);
    const MemberArrays *members = &read->fact->members;
    ReadShape shape = shape_of_read(read, table->array);
    if (shape.period != table->array->element_bytes)
        return true;
    uint64_t first = shape.low * 8 + leaf->bit_offset;
    EACH(field, table->special_fields) {
        if (first == field->bit_offset && leaf->bits == field->bits &&
            memcmp(members, &field->members, sizeof *members) == 0)
            continue;
        for (uint64_t i = 0; i < values_per_element(members); i++)
            if (field_overlaps(field, first + slot_offset(members, 0, i) * 8, leaf->bits))
                return true;
    }
    return false;
}

static Blocker find_cutting_read(const Table *table, const Family *family, const Graph *graph)
{
    EACH(found, family->reads) {
        const Summary *summary = &graph->units[found->unit].summary;
        for (uint32_t i = 0; may_reach(found, table) && i < found->fact->leaves.count; i++)
            if (cuts_special_field(table, found,
                                   &summary->leaves.items[found->fact->leaves.first + i]))
                return (Blocker){"this read overlaps a field that holds addresses or is written",
                                 summary, found->fact->site};
    }
    return (Blocker){0};
}

Blocker find_special_fields(Table *table, const Family *family, const Graph *graph,
                            Literals *literals)
{
    bool is_plain = table->bytes && table->array->space == SPACE_DEFAULT &&
                    table->definitions == 1 && (family->tables.count == 1 || family->may_be_parted);
    if (!is_plain || !add_address_fields(table, family, graph, literals))
        return at_definition(table, table->array->addresses.count
                                        ? "it holds addresses that cannot be moved to a list"
                                        : "it is written, and is no ordinary array of one file");
    if (table->is_written && !add_written_fields(table, family, graph))
        return at_definition(table, "too much of it is written, or a field that holds addresses, "
                                    "or through a pointer to a member");
    return find_cutting_read(table, family, graph);
}

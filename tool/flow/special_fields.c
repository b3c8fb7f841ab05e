#include "tool/flow/special_fields.h"

#include "core/support/bits.h"
#include "tool/flow/shapes.h"

#include <string.h>

enum { MAX_SPECIAL_FIELDS = 64, LEAST_CONSTANT_BYTES = 32 };

const SpecialField *special_field_at(const Table *table, uint32_t bit_offset)
{
    EACH(field, table->special_fields)
        if (field->bit_offset == bit_offset)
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

static bool is_null_or_text(const Table *table, uint32_t bit_offset, unsigned size)
{

    for (uint64_t at = bit_offset / 8; at < table->array->bytes;
         at += table->array->element_bytes) {
        const Address *address = address_at(table, at);
        if (address ? !address->is_text : read_unit(table->bytes + at, size, false) != 0)
            return false;
    }
    return true;
}

static bool leads_to(const char *outer, const char *path)
{
    return starts_with(path, outer) && strchr(".[", path[strlen(outer)]);
}

/* How C names the field. NULL in a union, since the compiler gives only the member that was set. */
static const char *find_path(const Table *table, uint32_t bit_offset, uint32_t bits)
{
    const Summary *summary = table->summary;
    const FieldLayout *first = summary->fields.items + table->array->fields.first;
    const FieldLayout *end = first + table->array->fields.count;
    const char *path = first == end && table->array->element_bytes * 8 == bits ? "" : NULL;
    for (const FieldLayout *field = first; field < end; field++)
        if (field->bit_offset == bit_offset && field->bits == bits)
            path = summary_string(summary, field->path);
    for (const FieldLayout *field = first; path && field < end; field++)
        if (field->bit_offset < bit_offset + bits && bit_offset < field->bit_offset + field->bits &&
            !leads_to(summary_string(summary, field->path), path))
            return NULL;
    return path;
}

static bool can_keep_initializer(const Table *table)
{
    bool can = table->array->rank == 1 && !table->array->is_local &&
               table->summary->target.folds_const_elements;
    EACH(found, table->declarations)
        can &= found->fact->site.equals == NO_TOKEN || found->fact->site.is_last;
    return can;
}

static uint64_t copied_bytes(const Table *table, uint32_t bit_offset, Literals *literals)
{
    uint64_t bytes = 0;
    NameMap seen = {0};
    for (uint64_t at = bit_offset / 8; at < table->array->bytes;
         at += table->array->element_bytes) {
        const Address *address = address_at(table, at);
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
    return field->copied_bytes <
           table->array->bytes / table->array->element_bytes * (field->bits / 8 - 1);
}

static bool add_address_fields(Table *table, Literals *literals)
{
    uint32_t bits = table->summary->target.model.pointer_bits;
    for (uint32_t i = 0; i < table->array->addresses.count; i++) {
        const Address *address =
            &table->summary->addresses.items[table->array->addresses.first + i];
        uint32_t at = (uint32_t)(address->offset % table->array->element_bytes) * 8;
        if (special_field_at(table, at))
            continue;
        Span span = {{.shift = {(int32_t)at / 8, (uint32_t)table->array->element_bytes}}, bits / 8};
        bool is_text = is_null_or_text(table, at, bits / 8) &&
                       !holds_known_literal(literals, table->node, span);
        SpecialField field = {FIELD_ADDRESS, at, bits, find_path(table, at, bits),
                              is_text ? copied_bytes(table, at, literals) : 0};
        bool can_list = field.path && can_keep_initializer(table);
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
                 (SpecialField){FIELD_WRITTEN, leaf->bit_offset, leaf->bits, NULL, 0});
        constant_bits -= known ? 0 : LESSER(leaf->bits, constant_bits);
    }
    return table->array->bytes / table->array->element_bytes * constant_bits / 8 >=
           LEAST_CONSTANT_BYTES;
}

static bool cuts_special_field(const Table *table, const FoundRead *read, const Leaf *leaf)
{
    const MemberArrays *members = &read->fact->members;
    ReadShape shape = shape_of_read(read, table->array);
    if (shape.period != table->array->element_bytes)
        return true;
    uint64_t first = shape.low * 8 + leaf->bit_offset, end = first + leaf->bits;
    for (uint32_t i = 0; i < members->rank; i++)
        end += (uint64_t)(members->counts[i] - 1) * members->strides[i] * 8;
    EACH(field, table->special_fields) {
        bool is_same = !members->rank && first == field->bit_offset && leaf->bits == field->bits;
        if (!is_same && first < field->bit_offset + field->bits && field->bit_offset < end)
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
    if (!is_plain || !add_address_fields(table, literals))
        return at_definition(table, table->array->addresses.count
                                        ? "it holds addresses that cannot be moved to a list"
                                        : "it is written, and is no ordinary array of one file");
    if (table->is_written && !add_written_fields(table, family, graph))
        return at_definition(table, "too much of it is written, or a field that holds addresses, "
                                    "or through a pointer to a member");
    return find_cutting_read(table, family, graph);
}

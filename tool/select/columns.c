#include "tool/select/columns.h"

#include "core/support/bits.h"
#include "tool/flow/special_fields.h"
#include "tool/select/side_pools.h"

/* Bits are counted as the compiler allots them: from the top of a big-endian unit, and from the
 * bottom of a little-endian one. So a field may be taken unit by unit. */
static uint64_t read_bits(const Candidate *candidate, uint64_t first, unsigned count)
{
    bool is_big_endian = leader(candidate)->summary->target.is_big_endian;
    unsigned unit = candidate->offer.unit_bits;
    assert(count <= 64 && unit > 0 && unit <= 64);
    /* The last element of a view may reach past the table. */
    if (first + count > candidate->offer.unit_count * unit)
        return 0;
    uint64_t value = 0;
    for (unsigned done = 0, taken = 0; done < count; done += taken) {
        unsigned skipped = (unsigned)((first + done) % unit);
        taken = LESSER(count - done, unit - skipped);
        uint64_t part = candidate->image[(first + done) / unit] >>
                        (is_big_endian ? unit - skipped - taken : skipped);
        value |= (part & low_mask(taken)) << (is_big_endian ? count - done - taken : done);
    }
    return value;
}

static uint64_t *extract_column(const Candidate *candidate, const ColumnShape *shape, size_t count)
{
    uint64_t *values = NEW(uint64_t, count);
    for (size_t i = 0; i < count; i++)
        values[i] = read_bits(
            candidate, slot_offset(&shape->members, shape->period, i) * 8 + shape->leaf.bit_offset,
            shape->leaf.bits);
    return values;
}

ColumnShape column_for(const Candidate *candidate, const FoundRead *read, const Leaf *leaf)
{
    ReadShape shape = shape_in(candidate, read);
    return (ColumnShape){{leaf->bit_offset + shape.low * 8, leaf->bits, leaf->kind},
                         read->fact->members,
                         shape.period,
                         read->fact->run.kind == RUN_TEXT ? read->fact->run.most_bytes : 0};
}

static const SpecialField *field_of(const Candidate *candidate, const ColumnShape *shape)
{
    return candidate->family ? special_field_at(leader(candidate), shape->leaf.bit_offset) : NULL;
}

/* Signed and unsigned reads share a column. So do all reads of bytes that are written. */
static ColumnShape column_key(const Candidate *candidate, ColumnShape shape)
{
    if (shape.leaf.kind != CP_FLOAT || field_of(candidate, &shape))
        shape.leaf.kind = CP_UNSIGNED;
    return shape;
}

uint32_t column_of(const Candidate *candidate, const FoundRead *read, const Leaf *leaf)
{
    ColumnShape key = column_key(candidate, column_for(candidate, read, leaf));
    uint32_t number = name_map_get(&candidate->column_numbers, &key, sizeof key);
    assert(number);
    return number - 1;
}

/* The elements of a table of structs are the rows of a view with a shorter period. */
static size_t row_length_of(const Candidate *candidate, const ColumnShape *shape)
{
    const Array *array = leader(candidate)->array;
    if (shape->members.rank)
        return shape->members.counts[shape->members.rank - 1];
    if (shape->period == array->element_bytes)
        return candidate->lossy.row_length;
    return !array->is_scalar && array->element_bytes % shape->period == 0
               ? array->element_bytes / shape->period
               : 0;
}

CpColumn *add_column(Candidate *candidate, ColumnShape shape)
{
    ColumnShape key = column_key(candidate, shape);
    const Leaf *leaf = &key.leaf;
    uint32_t *number = name_map_at(&candidate->column_numbers, &key, sizeof key);
    if (*number)
        return &candidate->columns.items[*number - 1];
    const SpecialField *field = field_of(candidate, &key);
    CpColumn column = {.count = divide_up(candidate->bytes, key.period) *
                                values_per_element(&key.members),
                       .row_length = row_length_of(candidate, &key),
                       .bits = leaf->bits,
                       .kind = field ? leaf->kind : shape.leaf.kind,
                       .reads_one_parity = candidate->reads_one_parity};
    bool is_image =
        !field && key.period * 8 == leaf->bits && leaf->bits == candidate->offer.unit_bits;
    uint64_t *values = is_image ? candidate->image : extract_column(candidate, &key, column.count);
    if (field)
        add_side_pool(candidate, field, values, column.count);
    column.values = values;
    PUSH(candidate->columns, column);
    *number = (uint32_t)candidate->columns.count;
    return &LAST(candidate->columns);
}

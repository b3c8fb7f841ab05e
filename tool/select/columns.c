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

uint64_t values_per_element(const MemberArrays *members)
{
    uint64_t count = 1;
    for (uint32_t i = 0; i < members->rank; i++)
        count *= members->counts[i];
    return count;
}

static uint64_t *extract_column(const Candidate *candidate, const ColumnShape *shape, size_t count)
{
    uint64_t *values = NEW(uint64_t, count);
    for (size_t i = 0; i < count; i++) {
        uint64_t rest = i, offset = 0;
        for (uint32_t dimension = shape->members.rank; dimension--;) {
            offset += rest % shape->members.counts[dimension] * shape->members.strides[dimension];
            rest /= shape->members.counts[dimension];
        }
        values[i] = read_bits(candidate,
                              (rest * shape->element_bytes + offset) * 8 + shape->leaf.bit_offset,
                              shape->leaf.bits);
    }
    return values;
}

static ColumnShape column_for(const Candidate *candidate, const ReadShape *shape, const Leaf *leaf)
{
    uint32_t own_bytes = (uint32_t)leader(candidate)->array->element_bytes;
    return (ColumnShape){{leaf->bit_offset + shape->low * 8, leaf->bits, leaf->kind},
                         shape->members,
                         shape->view_bytes ? shape->view_bytes : own_bytes};
}

/* Signed and unsigned reads share a column. */
static ColumnShape column_key(ColumnShape shape)
{
    shape.leaf.kind = shape.leaf.kind == CP_FLOAT ? CP_FLOAT : CP_UNSIGNED;
    return shape;
}

uint32_t column_of(const Candidate *candidate, const FoundRead *read, const Leaf *leaf)
{
    ReadShape shape = shape_in(candidate, read);
    ColumnShape key = column_key(column_for(candidate, &shape, leaf));
    uint32_t number = name_map_get(&candidate->column_numbers, &key, sizeof key);
    assert(number);
    return number - 1;
}

CpColumn *add_column(Candidate *candidate, const ReadShape *shape, const Leaf *own_leaf)
{
    ColumnShape key = column_key(column_for(candidate, shape, own_leaf));
    const Leaf *leaf = &key.leaf;
    const MemberArrays *members = &key.members;
    uint32_t *number = name_map_at(&candidate->column_numbers, &key, sizeof key);
    if (*number)
        return &candidate->columns.items[*number - 1];
    bool has_own_elements = key.element_bytes == leader(candidate)->array->element_bytes;
    CpColumn column = {.count = divide_up(candidate->bytes, key.element_bytes) *
                                values_per_element(members),
                       .row_length = members->rank      ? members->counts[members->rank - 1]
                                     : has_own_elements ? candidate->lossy.row_length
                                                        : 0,
                       .bits = leaf->bits,
                       .kind = own_leaf->kind,
                       .reads_one_parity = candidate->reads_one_parity};
    const SpecialField *field =
        candidate->family ? special_field_at(leader(candidate), leaf->bit_offset) : NULL;
    bool is_image =
        !field && key.element_bytes * 8 == leaf->bits && leaf->bits == candidate->offer.unit_bits;
    uint64_t *values = is_image ? candidate->image : extract_column(candidate, &key, column.count);
    if (field)
        add_side_pool(candidate, field, values, column.count);
    column.values = values;
    PUSH(candidate->columns, column);
    *number = (uint32_t)candidate->columns.count;
    return &LAST(candidate->columns);
}

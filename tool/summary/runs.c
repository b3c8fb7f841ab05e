#include "tool/summary/runs.h"

#include <string.h>

enum { MOST_STRINGS_TO_A_BYTE = 16 };

const char *function_of_runs(const Summary *summary, const Use *use)
{
    return use->runs.count
               ? summary_string(summary, summary->runs.items[use->runs.first].run.function)
               : NULL;
}

bool loop_suits(const Read *read, Shift shift, const Array *array)
{
    uint64_t size = read->run.item_bytes, element = array->element_bytes;
    if (shift.start < 0 || !element)
        return false;
    if (read->run.kind == RUN_IN_ELEMENT)
        return !array->is_scalar && shift.stride % element == 0 &&
               (uint64_t)shift.start % element + read->element_bytes <= element;
    if (size == 1)
        return true;
    if ((uint64_t)shift.start % size || shift.stride % size || element % size)
        return false;
    /* Of a struct whose type is not known, the alignment tells the size of the widest member. */
    return array->is_scalar ? size == element : read->run.is_typed || size == array->align;
}

Shift on_grid_of_rows(Shift shift, const Array *array)
{
    uint64_t row = !array->is_scalar ? array->element_bytes
                   : array->rank > 1 ? array->row_length * array->element_bytes
                   : shift.stride    ? shift.stride
                                     : array->bytes;
    return shift_reduce(shift_add(shift, 0, row));
}

size_t text_length(const Read *read, const Array *array, const uint8_t *bytes, uint64_t offset)
{
    assert(read->run.kind == RUN_TEXT && offset <= array->bytes);
    return strnlen((const char *)bytes + offset,
                   LESSER(array->bytes - offset, (uint64_t)read->run.most_bytes));
}

bool text_suits(const Read *read, Shift shift, const Array *array, const uint8_t *bytes)
{
    uint64_t total = 0, most = MOST_STRINGS_TO_A_BYTE * array->bytes;
    if (shift.stride <= 1)
        return false;
    for (uint64_t at = (uint64_t)shift.start; bytes && at < array->bytes && total <= most;
         at += shift.stride)
        total += text_length(read, array, bytes, at);
    return total <= most;
}

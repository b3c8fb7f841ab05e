#include "tool/summary/slots.h"

#include <inttypes.h>
#include <string.h>

uint64_t values_per_element(const MemberArrays *members)
{
    uint64_t count = 1;
    for (uint32_t i = 0; i < members->rank; i++)
        count *= members->counts[i];
    return count;
}

uint64_t slot_offset(const MemberArrays *members, uint64_t period, uint64_t index)
{
    uint64_t offset = 0;
    for (uint32_t i = members->rank; i--; index /= members->counts[i])
        offset += index % members->counts[i] * members->strides[i];
    return index * period + offset;
}

bool slots_overlap(const MemberArrays *members, Leaf first, uint64_t bit_offset, uint64_t bits)
{
    uint64_t count = values_per_element(members);
    if (bit_offset + bits <= first.bit_offset ||
        bit_offset >= first.bit_offset + slot_offset(members, 0, count - 1) * 8 + first.bits)
        return false;
    for (uint64_t i = 0; i < count; i++) {
        uint64_t start = first.bit_offset + slot_offset(members, 0, i) * 8;
        if (start < bit_offset + bits && bit_offset < start + first.bits)
            return true;
    }
    return false;
}

static bool leads_to(const char *outer, const char *path)
{
    return starts_with(path, outer) && strchr(".[", path[strlen(outer)]);
}

/* Each field comes before its parts, and an array is followed by its first element. */
const char *path_to_bits(const Summary *summary, const Array *array, uint64_t bit_offset,
                         uint64_t bits, Arena *arena)
{
    const char *outer = "", *spelled = "";
    bool is_exact = !array->fields.count && array->element_bytes * 8 == bits;
    for (uint32_t i = 0; i < array->fields.count; i++) {
        const FieldLayout *field = &summary->fields.items[array->fields.first + i];
        const char *path = summary_string(summary, field->path), *step = path + strlen(outer);
        if (leads_to(outer, path) && strcmp(step, "[0]") == 0) {
            uint64_t index = (bit_offset - field->bit_offset) / field->bits;
            bit_offset -= index * field->bits;
            step = arena_printf(arena, "[%" PRIu64 "]", index);
        }
        if (field->bit_offset >= bit_offset + bits || bit_offset >= field->bit_offset + field->bits)
            continue;
        if (!leads_to(outer, path) || bit_offset < field->bit_offset)
            return NULL;
        spelled = arena_printf(arena, "%s%s", spelled, step);
        outer = path;
        is_exact = field->bit_offset == bit_offset && field->bits == bits;
    }
    return is_exact ? spelled : NULL;
}

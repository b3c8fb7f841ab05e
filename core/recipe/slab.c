#include "core/recipe/slab.h"

#include "core/support/memory.h"

#include <assert.h>

Slab cp_plain_slab(const uint64_t *values, size_t count, unsigned unit_bits)
{
    assert(unit_bits == 8 || unit_bits == 16 || unit_bits == 32 || unit_bits == 64);
    return (Slab){.values = values,
                  .count = count,
                  .bits = unit_bits,
                  .scaling = {.factor = 1},
                  .packing = {unit_bits, 1, unit_bits},
                  .align_units = 1};
}

static uint64_t stored_number(const Slab *slab, uint64_t value)
{
    const Scaling *scaling = &slab->scaling;
    uint64_t number = (value - scaling->bias) & low_mask(slab->bits);
    bool is_negative = scaling->is_signed && (number & sign_bit(slab->bits));
    if (is_negative)
        number = -sign_extend(number, slab->bits);
    if (scaling->factor != 1)
        number /= scaling->factor;
    return (is_negative ? -number : number) & low_mask(slab->packing.width);
}

uint64_t cp_slab_unit(const Slab *slab, size_t which)
{
    size_t first = which * slab->packing.per_unit;
    assert(first <= slab->count);
    size_t count = LESSER(slab->packing.per_unit, slab->count - first);
    uint64_t unit = 0;
    for (size_t i = 0, shift = 0; i < count && shift < 64; i++, shift += slab->packing.width)
        unit |= stored_number(slab, slab->values[first + i]) << shift;
    return unit;
}

uint8_t *cp_spell_units(const uint64_t *values, size_t count, unsigned unit_bytes, uint8_t *bytes)
{
    for (size_t i = 0; i < count; i++)
        for (unsigned byte = 0; byte < unit_bytes; byte++)
            *bytes++ = (uint8_t)(values[i] >> (8 * byte));
    return bytes;
}

/* A slab is a run of units that lies unbroken in a pool: a table's image, or what an encoding
 * stores. Its units are made from its values only when it is pooled. */
#ifndef CONSTPACK_CORE_RECIPE_SLAB_H
#define CONSTPACK_CORE_RECIPE_SLAB_H

#include "core/constpack.h"
#include "core/support/bits.h"

/* value = stored * factor + bias, modulo the width of the values */
typedef struct {
    uint64_t factor, bias;
    bool is_signed; /* the stored number is */
} Scaling;

/* `per_unit` numbers of `width` bits in each unit, the first in the lowest bits. */
typedef struct {
    unsigned width, per_unit, unit_bits;
} Packing;

typedef struct {
    const uint64_t *values;
    size_t count;
    unsigned bits;
    Scaling scaling;
    Packing packing;

    uint32_t group;
    unsigned align_units;
    bool own_address, is_index;
    unsigned reversing_reads; /* the reads to adjust if it lies backwards; 0 if it must not */

    /* Set by pooling. */
    size_t pool, offset;
    bool is_reversed;
    unsigned shared_by; /* of CpMethod */
} Slab;

/* One value in each unit, unchanged. */
Slab cp_plain_slab(const uint64_t *values, size_t count, unsigned unit_bits);
uint64_t cp_slab_unit(const Slab *slab, size_t which);
/* Writes the low `unit_bytes` of each value, for cp_superstring, and returns the end. */
uint8_t *cp_spell_units(const uint64_t *values, size_t count, unsigned unit_bytes, uint8_t *bytes);

static inline size_t slab_units(const Slab *slab)
{
    return divide_up(slab->count, slab->packing.per_unit);
}

static inline size_t slab_bytes(const Slab *slab)
{
    return slab_units(slab) * (slab->packing.unit_bits / 8);
}

#endif

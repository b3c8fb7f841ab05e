/* Overlaps slabs, and cuts the result into pools. */
#ifndef CONSTPACK_CORE_PLAN_POOLS_H
#define CONSTPACK_CORE_PLAN_POOLS_H

#include "core/recipe/slab.h"
#include "core/support/vector.h"

typedef VECTOR(Slab *) Slabs;

typedef struct {
    size_t count; /* of units */
    unsigned unit_bits, align_units;
    size_t slab_count;
} PoolShape;

typedef VECTOR(PoolShape) PoolShapes;

/* Gives every slab its pool and its place there. A draft is quick, and reverses nothing. */
PoolShapes cp_pool_slabs(const Slabs *slabs, const CpOptions *options, bool is_draft);

#endif

/* The arrays that `generate` prints: trees whose leaves are rows of numbers. */
#ifndef CONSTPACK_REWRITE_GENERATE_ARRAYS_H
#define CONSTPACK_REWRITE_GENERATE_ARRAYS_H

#include "core/constpack.h"
#include "core/support/text.h"

typedef struct {
    const char *name; /* in C */
    CpKind kind;
    unsigned bytes;
    const char
        *size_option; /* the option that sets `bytes`; NULL if they are the same everywhere */
} ElementType;

/* A row has values, a plane or anything higher has children, and an absent one has neither. */
typedef struct Branch {
    size_t count;
    uint64_t *values; /* bit patterns */
    struct Branch *children;
    size_t offset; /* of a row in the pool */
} Branch;

typedef struct {
    const char *name;
    ElementType type;
    unsigned rank;
    Branch root;
    double mean_error, max_error; /* from lossy merging */
} DataArray;

typedef struct {
    VECTOR(DataArray) arrays;
    uint8_t *pool;
    size_t pool_bytes;
    Arena arena;
} DataSet;

typedef struct {
    const char *pool_name; /* NULL derives one from the first array's */
    bool is_big_endian, is_unaligned, is_static, is_mutable;
    bool is_plain; /* ordinary arrays and no pool */
} DataStyle;

static inline bool is_absent(const Branch *branch)
{
    return !branch->values && !branch->children;
}

#endif

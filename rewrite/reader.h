/* The inline functions through which a packed table is read. */
#ifndef CONSTPACK_REWRITE_READER_H
#define CONSTPACK_REWRITE_READER_H

#include "rewrite/pool.h"

/* One column, and where its value goes in the result. */
typedef struct {
    const CpRecipe *recipe;
    unsigned bits;
    CpKind kind;
    size_t byte_offset; /* within a struct */
    const Pool *side;   /* the addresses or strings among which the recipe chooses, or NULL */
} ReaderPart;

/* TYPE NAME(int index) */
typedef struct {
    const char *name, *type;
    size_t struct_bytes; /* 0 if it returns a scalar, which has one part */
    const ReaderPart *parts;
    size_t part_count;
    bool is_always_inlined; /* for speed, or so that no call returns floats in float registers */
    uint64_t checked_count; /* if not 0, it traps on an index that is not below this */
    const char *assumption; /* a statement that tells the compiler more of cp_index, or NULL */
    bool is_exported;       /* other files call it too */
} Reader;

/* What every function that is added starts with, up to its type. */
void add_function_head(Text *out, const DataModel *model, bool is_always_inlined);
void add_reader(Text *out, const DataModel *model, const Pool *pools, const Reader *reader);

/* For one that is exported. Its own file needs this as well. */
void add_reader_declaration(Text *out, const Reader *reader);

/* TYPE *NAME(int index), for a field that is written. Its one part's `side` is where that lies. */
void add_field_locator(Text *out, const DataModel *model, const Reader *reader);

/* An unsigned expression for `dividend` / `divisor`, where that leaves no remainder. */
void add_exact_quotient(Text *out, const DataModel *model, const char *dividend, size_t divisor);

/* The value of that expression on the target. */
uint32_t exact_quotient(const DataModel *model, uint64_t dividend, size_t divisor);

/* int NAME(const void *handle) */
void add_handle_indexer(Text *out, const DataModel *model, const char *name, uint32_t base,
                        size_t element_bytes);

#endif

/* The blocks of one or more sequences, and their places in the data that they share. */
#ifndef CONSTPACK_CORE_METHODS_BLOCKS_H
#define CONSTPACK_CORE_METHODS_BLOCKS_H

#include "core/methods/encoding.h"
#include "core/support/vector.h"

/* One of the sequences that are split together. They agree in bits and row_align. */
typedef struct {
    Request request;
    Encoding *encoding;  /* the result */
    double private_part; /* the fraction of the shared data that no other member needs */
} Member;

typedef struct {
    const uint64_t *values;
    size_t length; /* less than the block size only at the end of a sequence */
    size_t member; /* the only one that has it, or SIZE_MAX */
    size_t offset;
    bool is_reversed;
} Block;

typedef struct {
    size_t size;
    unsigned bits;
    VECTOR(Block) distinct;
    uint32_t *numbers; /* which of those each block is, member after member */
} Blocks;

typedef struct {
    size_t align; /* divides every offset; blocks overlap only if it is less than their size */
    bool may_reverse;
    unsigned effort;
} Arrangement;

Blocks cp_cut_blocks(const Member *members, size_t count, size_t size);
void cp_free_blocks(Blocks *blocks);

/* Gives each distinct block its offset, and returns the data; NULL if it is too large. */
uint64_t *cp_arrange_blocks(Blocks *blocks, const Arrangement *arrangement, const CpSearch *search,
                            size_t *length);

/* The most promising block sizes for a score below `limit`, best first. Returns how many. */
size_t cp_suggest_block_sizes(const Member *members, size_t count, double limit, size_t *sizes,
                              size_t most);

/* Splits the members over shared data, so that all together score below `limit`. If that can be
 * done, sets each one's results and returns the score; otherwise returns `limit`. */
double cp_split_together(Member *members, size_t count, double limit);

/* Offers the split into blocks of one size, whatever the estimates say. */
void cp_offer_block_size(Search *search, size_t size);

#endif

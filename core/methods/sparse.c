/* Sequences that hold one value nearly everywhere. The few others go into a perfect hash table.
 *
 *   {0, 0, 0, 0, 0, 3, 0, 0} keeps the one slot (5 << 3 | 3): where the exception is, and its size
 *
 * A read hashes the index and loads that slot. If the slot holds the index, it adds the rest of the
 * slot; the comparison is a subtraction whose sign becomes a mask.
 */
#include "core/methods/encoding.h"

#include "core/support/hash.h"
#include "core/support/memory.h"

#include <string.h>

enum { MOST_EXCEPTIONS = 96, LEAST_SHARE = 16, MOST_SLOT_BITS = 10, TRIES = 3000 };
enum { SPARSE_INSTRUCTIONS = 6 };

/* The top `slot_bits` of index * factor, in `bits` bits. With no factor, the index's low bits. */
typedef struct {
    uint64_t factor;
    unsigned slot_bits, bits;
} Hashing;

typedef struct {
    Encoding encoding;
    Hashing hashing;
    uint64_t usual;
    unsigned width; /* of a difference from it */
    bool is_signed;
} Sparse;

typedef struct {
    size_t indexes[MOST_EXCEPTIONS], count;
} Exceptions;

static size_t slot_of(Hashing hashing, size_t index)
{
    if (!hashing.factor)
        return index & low_mask(hashing.slot_bits);
    return (index * hashing.factor & low_mask(hashing.bits)) >> (hashing.bits - hashing.slot_bits);
}

static Step hash_index(Builder *builder, Hashing hashing, Step index)
{
    if (!hashing.factor)
        return cp_apply_constant(builder, CP_AND, hashing.bits, index, low_mask(hashing.slot_bits));
    Step product = cp_apply_constant(builder, CP_MULTIPLY, hashing.bits, index, hashing.factor);
    return cp_apply_constant(builder, CP_SHIFT_RIGHT, hashing.bits, product,
                             hashing.bits - hashing.slot_bits);
}

static Step read_sparse(Encoding *encoding, Builder *builder, Step index)
{
    const Sparse *sparse = (Sparse *)encoding;
    unsigned bits = builder->index_bits;
    Step slot = cp_read(encoding->parts[0], builder, hash_index(builder, sparse->hashing, index));
    Step key = cp_apply_constant(builder, CP_SHIFT_LEFT, bits, index, sparse->width);
    Step rest = cp_apply(builder, CP_XOR, bits, slot, key);
    Step excess = cp_apply_constant(builder, CP_SUBTRACT, bits, rest, (uint64_t)1 << sparse->width);
    Step change = cp_apply(builder, CP_AND, bits, rest, cp_sign_mask(builder, excess));
    if (sparse->is_signed)
        change = cp_extend(builder, encoding->bits, change, sparse->width, true);
    return cp_add_constant(builder, encoding->bits, change, sparse->usual);
}

static bool is_perfect(Hashing hashing, const Exceptions *exceptions)
{
    uint64_t taken[(1 << MOST_SLOT_BITS) / 64] = {0};
    for (size_t i = 0; i < exceptions->count; i++) {
        size_t slot = slot_of(hashing, exceptions->indexes[i]);
        if (taken[slot / 64] >> slot % 64 & 1)
            return false;
        taken[slot / 64] |= (uint64_t)1 << slot % 64;
    }
    return true;
}

static void offer_hashing(Search *search, Sparse sparse, const Exceptions *exceptions)
{
    const Request *whole = &search->request;
    size_t count = (size_t)1 << sparse.hashing.slot_bits;
    /* An empty slot says that element 0 differs by nothing, which no other index matches. */
    uint64_t *slots = NEW(uint64_t, count);
    for (const size_t *at = exceptions->indexes; at < exceptions->indexes + exceptions->count; at++)
        slots[slot_of(sparse.hashing, *at)] =
            *at << sparse.width |
            ((whole->sequence.values[*at] - sparse.usual) & low_mask(sparse.width));
    Request request = cp_part_request(whole, slots, count, STAGE_STORE, SPARSE_INSTRUCTIONS);
    request.sequence.bits = sparse.hashing.bits;
    request.sequence.kind = CP_UNSIGNED;
    Encoding *part = cp_encode_owned(&request);
    if (!part)
        return;
    Sparse *result = cp_new_encoding(sizeof *result, whole, read_sparse, CP_MAP);
    sparse.encoding = result->encoding;
    *result = sparse;
    result->encoding.parts[0] = part;
    cp_offer(search, &result->encoding);
}

/* Offers the smallest table that a multiplication fills, and the smallest that needs none. */
static void offer_hashings(Search *search, Sparse sparse, const Exceptions *exceptions)
{
    Hashing *hashing = &sparse.hashing;
    bool has_factor = false;
    for (hashing->slot_bits = bit_width(exceptions->count - 1);
         hashing->slot_bits <= MOST_SLOT_BITS &&
         (double)(1U << hashing->slot_bits) < search->request.limit;
         hashing->slot_bits++) {
        hashing->factor = 0;
        if (is_perfect(*hashing, exceptions)) {
            offer_hashing(search, sparse, exceptions);
            return;
        }
        for (unsigned i = 0; i < TRIES && !has_factor; i++) {
            hashing->factor = (hash_mix(0, i) | 1) & low_mask(hashing->bits);
            has_factor = is_perfect(*hashing, exceptions);
            if (has_factor)
                offer_hashing(search, sparse, exceptions);
        }
    }
}

void cp_try_sparse(Search *search)
{
    const Sequence *sequence = &search->request.sequence;
    Vote vote = {0};
    for (size_t i = 0; i < sequence->count; i++)
        cast_vote(&vote, sequence->values[i]);
    Sparse sparse = {.usual = vote.leader,
                     .hashing.bits = search->request.options->target.int_bits};
    Exceptions exceptions = {0};
    uint64_t magnitudes = 0;
    for (size_t i = 0; i < sequence->count; i++) {
        uint64_t change = sign_extend(sequence->values[i] - sparse.usual, sequence->bits);
        if (!change)
            continue;
        if (exceptions.count == LESSER(MOST_EXCEPTIONS, sequence->count / LEAST_SHARE))
            return;
        exceptions.indexes[exceptions.count++] = i;
        sparse.is_signed |= (int64_t)change < 0;
        magnitudes |= (int64_t)change < 0 ? ~change : change;
    }
    sparse.width = bit_width(magnitudes) + sparse.is_signed;
    if (sparse.width + bit_width(sequence->count - 1) < sparse.hashing.bits)
        offer_hashings(search, sparse, &exceptions);
}

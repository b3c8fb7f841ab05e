/* What the stages of the superstring search share.
 *
 *   strand   a piece in one direction; a reversible piece has two, each the other's mirror
 *   enclosure   the place of a strand inside a longer one
 *   root     a strand with no enclosure, which needs room of its own
 *   chain    roots that overlap one after another
 */
#ifndef CONSTPACK_CORE_SUPERSTRING_STRANDS_H
#define CONSTPACK_CORE_SUPERSTRING_STRANDS_H

#include "core/constpack.h"
#include "core/support/vector.h"

#include <string.h>

#define NO_STRAND UINT32_MAX

/* A large input outgrows the cache, so loops that jump about fetch this many turns ahead. */
enum { AHEAD = 8 };
#define PREFETCH(address) __builtin_prefetch(address)

/* The offsets at which something may start: those equal to `phase` modulo `modulus`, a power of
 * two. A modulus of 0 allows none, which rules out a direction. */
typedef struct {
    uint32_t modulus, phase;
} Alignment;

typedef struct {
    const uint8_t *bytes;
    uint32_t size;
    uint32_t reverse_unit;
    Alignment alignment; /* it covers the pieces that lie inside, too */
} Strand;

typedef struct {
    uint32_t host, offset;
} Enclosure;

typedef struct {
    VECTOR(Strand) strands;
    uint32_t sides;     /* strands for each distinct piece: 2 if any is reversible, else 1 */
    uint32_t step;      /* 1, 2, 4 or 8; it divides every size and every offset */
    uint32_t max_align; /* of all pieces */
    uint8_t *mirrored;  /* the bytes of the reversed strands */
} StrandSet;

typedef VECTOR(uint32_t) StrandList;

typedef struct {
    uint32_t strand, offset;
} Stop;

/* One strand of each root piece. The searches beyond greedy keep them by rising offset. */
typedef struct {
    Stop *stops;
    size_t count;
    uint32_t size;
} Tour;

static inline bool is_possible(Alignment alignment)
{
    return alignment.modulus != 0;
}

/* What remains of `outer` once something with alignment `inner` lies `offset` bytes into it. */
static inline Alignment alignment_with(Alignment outer, Alignment inner, uint32_t offset)
{
    inner.phase = (inner.phase - offset) & (inner.modulus - 1);
    uint32_t common = LESSER(outer.modulus, inner.modulus);
    if (!common || ((outer.phase ^ inner.phase) & (common - 1)))
        return (Alignment){0, 0};
    return outer.modulus >= inner.modulus ? outer : inner;
}

static inline uint32_t padding_before(Alignment alignment, uint32_t offset)
{
    return (alignment.phase - offset) & (alignment.modulus - 1);
}

/* Whether two strands that start `offset` bytes apart still agree when both are reversed. */
static inline bool reverse_together(const Strand *a, const Strand *b, uint32_t offset)
{
    return a->reverse_unit && a->reverse_unit == b->reverse_unit && offset % a->reverse_unit == 0;
}

static inline bool ends_in_start_of(const Strand *left, const Strand *right, uint32_t length)
{
    return memcmp(left->bytes + left->size - length, right->bytes, length) == 0;
}

/* Makes strands of the pieces, which must be valid, and notes each piece's strand in `places`:
 * `offset` is the strand, or NO_STRAND for an empty piece, and `reversed` tells whether the piece
 * lies backwards in it. Equal pieces share a strand if the methods allow it. */
StrandSet cp_strands_collect(const CpPiece *pieces, size_t count, unsigned methods,
                             CpPlace *places);
void cp_strands_free(StrandSet *set);

/* Makes `host` carry `guest`, whose bytes it holds at `offset`: its alignment tightens, and its
 * mirror is ruled out unless the guest can turn with it. False if the alignments conflict.
 * `mirror_alignment` is that of the guest's own mirror. */
bool cp_strands_adopt(StrandSet *set, uint32_t host, uint32_t offset, const Strand *guest,
                      Alignment mirror_alignment);

#endif

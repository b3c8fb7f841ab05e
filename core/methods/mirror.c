/* Mirror symmetry: keep one half of a table, from its centre outwards.
 *
 *   {1, 5, 9, 9, 5, 1} keeps {9, 5, 1}. With d = i - 3 and s = d >> 31, element i is half[d ^ s].
 *
 * The centre may be an element or lie between two, and be a little off the middle, as in a table
 * of one whole period. The other half may also be flipped: taken from a constant, or with bits
 * inverted (a float's sign). Folding twice leaves a quarter of a sine wave.
 */
#include "core/methods/encoding.h"

#include "core/support/memory.h"

enum { MOST_OFF_CENTRE = 2 };

typedef struct {
    size_t sum;      /* of two indexes that mirror each other */
    bool is_negated; /* the two values add up to `flip`; otherwise it is their exclusive or */
    uint64_t flip;
} Symmetry;

typedef struct {
    Encoding encoding;
    Symmetry symmetry;
} Mirror;

/* The longer side is kept. */
static bool keeps_left(const Symmetry *symmetry, size_t count)
{
    return symmetry->sum >= count;
}

static size_t pivot_of(const Symmetry *symmetry, size_t count)
{
    return (symmetry->sum + !keeps_left(symmetry, count)) / 2;
}

static Step flip_value(Builder *builder, const Symmetry *symmetry, unsigned bits, Step value,
                       Step sign)
{
    sign = cp_extend(builder, bits, sign, builder->index_bits, true);
    if (!symmetry->is_negated)
        return cp_apply(builder, CP_XOR, bits, value,
                        cp_apply_constant(builder, CP_AND, bits, sign, symmetry->flip));
    /* flip - v is ~v + (flip + 1). */
    value = cp_apply(builder, CP_XOR, bits, value, sign);
    if (symmetry->flip == 0)
        return cp_apply(builder, CP_SUBTRACT, bits, value, sign);
    uint64_t correction = (symmetry->flip + 1) & low_mask(bits);
    return cp_apply(builder, CP_ADD, bits, value,
                    cp_apply_constant(builder, CP_AND, bits, sign, correction));
}

static Step read_mirror(Encoding *encoding, Builder *builder, Step index)
{
    const Symmetry *symmetry = &((Mirror *)encoding)->symmetry;
    unsigned bits = builder->index_bits;
    size_t pivot = pivot_of(symmetry, encoding->count);
    Step distance = keeps_left(symmetry, encoding->count)
                        ? cp_scale(builder, bits, index, UINT64_MAX, pivot)
                        : cp_apply_constant(builder, CP_SUBTRACT, bits, index, pivot);
    Step sign = cp_sign_mask(builder, distance);
    Step position = cp_apply(builder, CP_XOR, bits, distance, sign);
    if (symmetry->sum % 2 == 0)
        position = cp_apply(builder, CP_SUBTRACT, bits, position, sign);
    Step value = cp_read(encoding->parts[0], builder, position);
    return flip_value(builder, symmetry, encoding->bits, value, sign);
}

/* Whether every mirrored pair gives the same flip, which is then set. */
static bool holds(Symmetry *symmetry, const Sequence *sequence)
{
    size_t first = symmetry->sum < sequence->count ? 0 : symmetry->sum - (sequence->count - 1);
    for (size_t i = first; 2 * i < symmetry->sum; i++) {
        uint64_t left = sequence->values[i], right = sequence->values[symmetry->sum - i];
        uint64_t flip =
            symmetry->is_negated ? (left + right) & low_mask(sequence->bits) : left ^ right;
        if (i > first && flip != symmetry->flip)
            return false;
        symmetry->flip = flip;
    }
    /* A single pair has some flip whatever its values. */
    return 2 * (first + 1) < symmetry->sum;
}

static void offer_half(Search *search, const Symmetry *symmetry)
{
    const Sequence *sequence = &search->request.sequence;
    bool is_left = keeps_left(symmetry, sequence->count);
    size_t pivot = pivot_of(symmetry, sequence->count);
    size_t count = is_left ? pivot + 1 : sequence->count - pivot;
    uint64_t *half = NEW(uint64_t, count);
    for (size_t i = 0; i < count; i++)
        half[i] = sequence->values[is_left ? pivot - i : pivot + i];
    Request request = cp_part_request(
        &search->request, half, count, stage_after_fold(&search->request),
        (symmetry->sum % 2 ? 2 : 3) + (symmetry->is_negated || symmetry->flip ? 2 : 0));
    Encoding *part = cp_encode_owned(&request);
    if (!part)
        return;
    Mirror *mirror = cp_new_encoding(sizeof *mirror, &search->request, read_mirror, CP_REVERSE);
    mirror->symmetry = *symmetry;
    mirror->encoding.parts[0] = part;
    cp_offer(search, &mirror->encoding);
}

void cp_try_mirror(Search *search)
{
    const Sequence *sequence = &search->request.sequence;
    for (size_t attempt = 0; attempt <= 2 * (size_t)MOST_OFF_CENTRE; attempt++) {
        size_t off_centre = (attempt + 1) / 2, middle = sequence->count - 1;
        if (off_centre > middle)
            return;
        Symmetry same = {.sum = attempt % 2 ? middle + off_centre : middle - off_centre};
        Symmetry negated = {.sum = same.sum, .is_negated = true};
        Symmetry *found = holds(&same, sequence) ? &same : &negated;
        if (found == &same || holds(&negated, sequence)) {
            offer_half(search, found);
            return;
        }
    }
}

/* Mirror symmetry: keep one half of a table, from its centre outwards.
 *
 *   {1, 5, 9, 9, 5, 1} keeps {9, 5, 1}. With d = i - 3 and s = d >> 31, element i is half[d ^ s].
 *
 * The centre may be an element or lie between two, and be a little off the middle, as in a table
 * of one whole period. The other half may also be flipped: taken from a constant, or with bits
 * inverted (a float's sign). Folding twice leaves a quarter of a sine wave.
 */
#include "core/methods/mirror.h"

#include "core/support/memory.h"

enum { MOST_OFF_CENTRE = 2, VOTERS = 9 };

typedef struct {
    Encoding encoding;
    Symmetry symmetry;
} Mirror;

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

static uint64_t flip_at(const Symmetry *symmetry, const Sequence *sequence, size_t i)
{
    uint64_t left = sequence->values[i], right = sequence->values[symmetry->sum - i];
    return symmetry->is_negated ? (left + right) & low_mask(sequence->bits) : left ^ right;
}

/* Whether nearly every mirrored pair gives the same flip, which is then set. */
static bool holds(Symmetry *symmetry, const Sequence *sequence, size_t flaws)
{
    size_t first = symmetry->sum < sequence->count ? 0 : symmetry->sum - (sequence->count - 1);
    size_t end = (symmetry->sum + 1) / 2;
    /* A single pair has some flip whatever its values. */
    if (first + 1 >= end)
        return false;
    Vote vote = {0};
    for (size_t i = 0; i < VOTERS; i++)
        cast_vote(&vote, flip_at(symmetry, sequence, first + (end - first) * i / VOTERS));
    symmetry->flip = vote.leader;
    for (size_t i = first; i < end; i++)
        if (flip_at(symmetry, sequence, i) != symmetry->flip && flaws-- == 0)
            return false;
    return true;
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

bool cp_find_symmetry(const Sequence *sequence, size_t flaws, Symmetry *symmetry)
{
    for (size_t attempt = 0; attempt <= 2 * (size_t)MOST_OFF_CENTRE; attempt++) {
        size_t off_centre = (attempt + 1) / 2, middle = sequence->count - 1;
        if (off_centre > middle)
            return false;
        *symmetry = (Symmetry){.sum = attempt % 2 ? middle + off_centre : middle - off_centre};
        if (holds(symmetry, sequence, flaws))
            return true;
        symmetry->is_negated = true;
        if (holds(symmetry, sequence, flaws))
            return true;
    }
    return false;
}

void cp_try_mirror(Search *search)
{
    Symmetry symmetry;
    if (cp_find_symmetry(&search->request.sequence, 0, &symmetry))
        offer_half(search, &symmetry);
}

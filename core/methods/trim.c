/* Trimming: a long run of one value at either end is stored once, and the index is clamped.
 *
 *   {7, 2, 5, 0, 0, 0, 0, 0} keeps {7, 2, 5, 0}. With d = i - 3, it is read at 3 + (d & d >> 31).
 */
#include "core/methods/encoding.h"

/* A run is worth its clamp from this fraction of the table on. */
enum { LEAST_SHARE = 8 };

typedef struct {
    Encoding encoding;
    size_t first, last; /* the stretch that is kept */
} Trim;

static Step read_trim(Encoding *encoding, Builder *builder, Step index)
{
    const Trim *trim = (Trim *)encoding;
    unsigned bits = builder->index_bits;
    if (trim->last + 1 < encoding->count) {
        Step past = cp_apply_constant(builder, CP_SUBTRACT, bits, index, trim->last);
        Step before = cp_apply(builder, CP_AND, bits, past, cp_sign_mask(builder, past));
        index = cp_add_constant(builder, bits, before, trim->last);
    }
    if (trim->first > 0) {
        Step past = cp_add_constant(builder, bits, index, -trim->first);
        Step is_inside =
            cp_apply_constant(builder, CP_XOR, bits, cp_sign_mask(builder, past), low_mask(bits));
        index = cp_apply(builder, CP_AND, bits, past, is_inside);
    }
    return cp_read(encoding->parts[0], builder, index);
}

void cp_try_trim(Search *search)
{
    const Sequence *sequence = &search->request.sequence;
    const uint64_t *values = sequence->values;
    size_t first = 0, last = sequence->count - 1, least = sequence->count / LEAST_SHARE + 1;
    while (values[first + 1] == values[0])
        first++;
    while (values[last - 1] == values[sequence->count - 1])
        last--;
    bool trims_start = first >= least, trims_end = sequence->count - 1 - last >= least;
    if (!trims_start && !trims_end)
        return;
    first = trims_start ? first : 0;
    last = trims_end ? last : sequence->count - 1;

    Request request = cp_part_request(&search->request, values + first, last + 1 - first,
                                      STAGE_SLOPE, 3 * (trims_start + trims_end));
    request.sequence.row_length = trims_start ? 0 : sequence->row_length;
    Encoding *part = cp_encode(&request);
    if (!part)
        return;
    Trim *trim = cp_new_encoding(sizeof *trim, &search->request, read_trim, CP_MAP);
    trim->first = first;
    trim->last = last;
    trim->encoding.parts[0] = part;
    cp_offer(search, &trim->encoding);
}

/* Pairs in a plain array, such as a register and its value, or a code and its length.
 *
 *   {0x3001, 7, 0x3002, 9} is stored as {0x3001, 0x3002} and {7, 9}, each in its own best way.
 *
 * A read loads from both, and keeps one of the two by a mask made of the index's lowest bit.
 * Where each read knows that bit, as t[2 * i + 1] does, the compiler drops the other half's steps.
 */
#include "core/methods/encoding.h"

#include "core/support/memory.h"

/* The second load with its address, the halving, the mask and the choice. */
enum { INTERLEAVE_INSTRUCTIONS = 7 };

static Step read_interleaved(Encoding *encoding, Builder *builder, Step index)
{
    Step pair = cp_quotient(builder, index, 2);
    if (builder->knows_parity)
        return cp_read(encoding->parts[builder->is_odd], builder, pair);
    Step even = cp_read(encoding->parts[0], builder, pair);
    Step odd = cp_read(encoding->parts[1], builder, pair);
    return cp_select(builder, encoding->bits, index, even, odd);
}

static Request request_for_half(const Request *whole, size_t parity)
{
    size_t count = whole->sequence.count / 2;
    uint64_t *half = NEW(uint64_t, count);
    for (size_t i = 0; i < count; i++)
        half[i] = whole->sequence.values[2 * i + parity];
    return cp_part_request(whole, half, count, STAGE_SLOPE,
                           whole->reads_one_parity ? 1 : INTERLEAVE_INSTRUCTIONS);
}

void cp_try_interleave(Search *search)
{
    const Request *whole = &search->request;
    if (whole->is_part || whole->sequence.count % 2 || whole->sequence.row_length > 2)
        return;
    Request request = request_for_half(whole, 0);
    request.loads -= !whole->reads_one_parity;
    Encoding *even = cp_encode_owned(&request);
    if (!even)
        return;
    request = request_for_half(whole, 1);
    if (whole->reads_one_parity)
        request.limit -= even->data_bytes;
    else
        cp_charge_part(&request, even);
    Encoding *odd = cp_encode_owned(&request);
    if (!odd) {
        cp_release_encoding(even);
        return;
    }
    Encoding *both = cp_new_encoding(sizeof *both, whole, read_interleaved, CP_FIELDS);
    both->folds_by_parity = whole->reads_one_parity;
    both->parts[0] = even;
    both->parts[1] = odd;
    cp_offer(search, both);
}

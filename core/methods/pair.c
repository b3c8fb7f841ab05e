#include "core/methods/pair.h"

#include <stdlib.h>

/* The address and the load of the second table, and the operation. */
enum { PAIR_INSTRUCTIONS = 3 };

typedef struct {
    Encoding encoding;
    Pair pair;
} PairEncoding;

static Step read_pair(Encoding *encoding, Builder *builder, Step index)
{
    const Pair *pair = &((PairEncoding *)encoding)->pair;
    Step coarse = cp_read(encoding->parts[0], builder, cp_quotient(builder, index, pair->block));
    Step position = cp_remainder(builder, index, pair->period);
    if (pair->row) {
        Step start = cp_scale(builder, builder->index_bits, cp_quotient(builder, index, pair->row),
                              pair->period, 0);
        position = cp_apply(builder, CP_ADD, builder->index_bits, position, start);
    }
    Step fine = cp_read(encoding->parts[1], builder, position);
    coarse = cp_scale(builder, encoding->bits, coarse, (uint64_t)1 << pair->shift, pair->bias);
    return cp_apply(builder, pair->operation, encoding->bits, coarse, fine);
}

void cp_offer_pair(Search *search, const Pair *pair)
{
    const Request *whole = &search->request;
    size_t count = whole->sequence.count;
    int instructions =
        PAIR_INSTRUCTIONS + (pair->block > 1) + (pair->period < count) + (pair->row ? 2 : 0);
    size_t rows = pair->row ? divide_up(count, pair->row) : 1;
    Request request =
        cp_part_request(whole, pair->fine, rows * pair->period, STAGE_STORE, instructions);
    Encoding *fine = cp_encode_owned(&request);
    if (!fine) {
        free(pair->coarse);
        return;
    }
    request = cp_part_request(whole, pair->coarse, divide_up(count, pair->block), STAGE_REFOLD,
                              instructions);
    cp_charge_part(&request, fine);
    Encoding *coarse = cp_encode_owned(&request);
    if (!coarse) {
        cp_release_encoding(fine);
        return;
    }
    PairEncoding *result = cp_new_encoding(sizeof *result, whole, read_pair, pair->method);
    result->pair = *pair;
    result->encoding.parts[0] = coarse;
    result->encoding.parts[1] = fine;
    cp_offer(search, &result->encoding);
}

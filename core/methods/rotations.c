/* Rows that are the first one with its bits rotated, each by one step more, as in AES.
 *
 *   {{0x12, 0x34}, {0x21, 0x43}} is {0x12, 0x34}[i % 2], rotated by 4 * (i / 2)
 */
#include "core/methods/encoding.h"

#include "core/support/memory.h"

enum { ROTATION_INSTRUCTIONS = 8, MOST_ROWS = 8 };

typedef struct {
    Encoding encoding;
    size_t row;
    unsigned step;
} Rotations;

static Step read_rotated(Encoding *encoding, Builder *builder, Step index)
{
    const Rotations *rotations = (Rotations *)encoding;
    unsigned bits = encoding->bits, small = builder->index_bits;
    Step value = cp_read(encoding->parts[0], builder, cp_remainder(builder, index, rotations->row));
    value = cp_extend(builder, cp_step_bits(builder->target, bits), value, bits, false);
    Step turn = cp_scale(builder, small, cp_quotient(builder, index, rotations->row),
                         sign_extend(rotations->step, trailing_zeros(bits)), 0);
    Step right = cp_apply_constant(builder, CP_AND, small, turn, bits - 1);
    Step left = cp_apply_constant(builder, CP_AND, small,
                                  cp_scale(builder, small, turn, UINT64_MAX, 0), bits - 1);
    return cp_apply(builder, CP_OR, bits, cp_apply(builder, CP_SHIFT_RIGHT, bits, value, right),
                    cp_apply(builder, CP_SHIFT_LEFT, bits, value, left));
}

static bool rotates(const Sequence *sequence, size_t row, unsigned step)
{
    for (size_t i = row; i < sequence->count; i++)
        if (sequence->values[i] != rotate_right(sequence->values[i - row], step, sequence->bits))
            return false;
    return true;
}

static void offer_rotations(Search *search, size_t row, unsigned step)
{
    const Request *whole = &search->request;
    Request request =
        cp_part_request(whole, whole->sequence.values, row, STAGE_SLOPE, ROTATION_INSTRUCTIONS);
    Encoding *first = cp_encode(&request);
    if (!first)
        return;
    Rotations *rotations = cp_new_encoding(sizeof *rotations, whole, read_rotated, CP_MAP);
    rotations->row = row;
    rotations->step = step;
    rotations->encoding.parts[0] = first;
    cp_offer(search, &rotations->encoding);
}

void cp_try_rotations(Search *search)
{
    const Sequence *sequence = &search->request.sequence;
    if (sequence->bits != whole_unit_bits(sequence->bits))
        return;
    for (size_t rows = MOST_ROWS; rows > 1; rows--) {
        for (unsigned step = 1; sequence->count % rows == 0 && step < sequence->bits; step++) {
            if (rotates(sequence, sequence->count / rows, step)) {
                offer_rotations(search, sequence->count / rows, step);
                return;
            }
        }
    }
}

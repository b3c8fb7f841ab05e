/* Values that are narrow but for one end, such as what a curve leaves near a pole. One pool holds
 * several of the narrow ones in each unit, and then each wide one in a unit of its own.
 *
 *   {1, 0, 3, 2, 700, 9000} is {0x2301, 700, 9000}
 *
 * The sign of the distance from the border chooses the shifts and the mask, so one load serves. */
#include "core/methods/encoding.h"

#include "core/support/memory.h"

enum { LEAST_COUNT = 64, OWN_INSTRUCTIONS = 10 };

typedef struct {
    size_t narrow_count;
    unsigned width, unit_bits;
    bool is_first; /* the wide ones are */
} WideEndShape;

typedef struct {
    Encoding encoding;
    WideEndShape shape;
} WideEnd;

static size_t per_unit(const WideEndShape *shape)
{
    return shape->unit_bits / shape->width;
}

static size_t narrow_units(const WideEndShape *shape)
{
    return divide_up(shape->narrow_count, per_unit(shape));
}

static Step read_wide_end(Encoding *encoding, Builder *builder, Step index)
{
    const WideEndShape *shape = &((WideEnd *)encoding)->shape;
    unsigned bits = builder->index_bits;
    Step distance = shape->is_first ? cp_scale(builder, bits, index, UINT64_MAX,
                                               encoding->count - 1 - shape->narrow_count)
                                    : cp_add_constant(builder, bits, index, -shape->narrow_count);
    Step is_narrow = cp_sign_mask(builder, distance);
    Step halvings =
        cp_apply_constant(builder, CP_AND, bits, is_narrow, trailing_zeros(per_unit(shape)));
    Step position = cp_apply(builder, CP_SHIFT_RIGHT_SIGNED, bits, distance, halvings);
    Step unit = cp_read(encoding->parts[0], builder,
                        cp_add_constant(builder, bits, position, narrow_units(shape)));

    Step shift = cp_apply(builder, CP_AND, bits, is_narrow,
                          cp_scale(builder, bits, distance, shape->width, 0));
    shift = cp_apply_constant(builder, CP_AND, bits, shift, shape->unit_bits - 1);
    unit = cp_apply(builder, CP_SHIFT_RIGHT, bits, unit, shift);
    Step others =
        cp_apply(builder, CP_AND, bits, unit,
                 cp_apply_constant(builder, CP_SHIFT_LEFT, bits, is_narrow, shape->width));
    return cp_apply(builder, CP_XOR, bits, unit, others);
}

/* Counted from the narrow end. */
static uint64_t value_at(const Sequence *sequence, const WideEndShape *shape, size_t which)
{
    return sequence->values[shape->is_first ? sequence->count - 1 - which : which];
}

static void offer_shape(Search *search, const WideEndShape *shape)
{
    const Sequence *sequence = &search->request.sequence;
    size_t first_wide = narrow_units(shape),
           count = first_wide + sequence->count - shape->narrow_count;
    if ((double)count * shape->unit_bits / 8 >= search->request.limit)
        return;
    uint64_t *units = NEW(uint64_t, count);
    size_t unused = first_wide * per_unit(shape) - shape->narrow_count;
    for (size_t i = 0; i < shape->narrow_count; i++)
        units[(i + unused) / per_unit(shape)] |= value_at(sequence, shape, i)
                                                 << (i + unused) % per_unit(shape) * shape->width;
    for (size_t i = shape->narrow_count; i < sequence->count; i++)
        units[first_wide + i - shape->narrow_count] = value_at(sequence, shape, i);

    Request request = cp_part_request(&search->request, units, count, STAGE_STORE, 0);
    request.sequence.bits = shape->unit_bits;
    Encoding *stored = cp_stored_encoding(&request);
    stored->owned_values = units;
    cp_measure(stored, &request);
    WideEnd *result = cp_new_encoding(sizeof *result, &search->request, read_wide_end, CP_NARROW);
    result->shape = *shape;
    result->encoding.parts[0] = stored;
    cp_offer(search, &result->encoding);
}

void cp_try_wide_end(Search *search)
{
    const Request *request = &search->request;
    const Sequence *sequence = &request->sequence;
    unsigned unit_bits = whole_unit_bits(bit_width(search->range.highest));
    if (sequence->count < LEAST_COUNT || sequence->bits > 32 ||
        request->instructions < OWN_INSTRUCTIONS ||
        !cp_target_has_variable_shift(&request->options->target))
        return;
    for (int is_first = 0; is_first < 2; is_first++) {
        WideEndShape shape = {.unit_bits = unit_bits, .is_first = is_first};
        for (shape.width = 1; shape.width < unit_bits; shape.width *= 2) {
            while (!(value_at(sequence, &shape, shape.narrow_count) >> shape.width) &&
                   shape.narrow_count + 1 < sequence->count)
                shape.narrow_count++;
            if (shape.narrow_count >= sequence->count / 2)
                offer_shape(search, &shape);
        }
    }
}

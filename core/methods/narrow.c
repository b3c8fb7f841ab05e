/* Narrowing: store each value in as few bits as one aligned load can serve.
 *
 *   {1000, 1030, 1010, 1020} = {0, 3, 1, 2} * 10 + 1000, which is four 2-bit numbers in one byte.
 *
 * 1. List the scalings that fit, cheapest first: none, a sign, a bias, then each with the factor.
 * 2. For each that needs fewer bits than those before it, offer every packing that is wide enough.
 *
 * These are the leaves of every encoding. A constant needs no bits at all.
 */
#include "core/methods/encoding.h"

#include "core/support/memory.h"

typedef struct {
    Encoding encoding;
    Slab *source; /* its own slab, or a table's image */
    Slab slab;
} Narrowed;

typedef struct {
    Encoding encoding;
    uint64_t value;
} Constant;

/* By rising bits for each number. Those that divide by 3, 5 or 6 take more code. */
static const Packing packings[] = {
    {1, 8, 8}, {2, 4, 8},   {3, 10, 32}, {4, 2, 8},   {5, 3, 16},  {6, 5, 32},
    {8, 1, 8}, {10, 3, 32}, {16, 1, 16}, {32, 1, 32}, {64, 1, 64},
};

double cp_narrowed_bytes(size_t count, unsigned width)
{
    return width ? (double)count * (1U << bit_width(width - 1)) / 8 : 0;
}

/* unit >> (slot * width) from fixed shifts, each kept or dropped by one bit of the slot. */
static Step select_slot(Builder *builder, const Packing *packing, Step unit, Step slot)
{
    unsigned bits = packing->unit_bits;
    for (unsigned bit = 0; 1U << bit < packing->per_unit; bit++) {
        Step flag = cp_apply_constant(builder, CP_SHIFT_RIGHT, bits, slot, bit);
        Step shifted =
            cp_apply_constant(builder, CP_SHIFT_RIGHT, bits, unit, packing->width << bit);
        unit = cp_select(builder, bits, flag, unit, shifted);
    }
    return unit;
}

static Step read_leaf(Encoding *encoding, Builder *builder, Step index)
{
    Slab *slab = ((Narrowed *)encoding)->source;
    const Packing *packing = &slab->packing;
    Step number = cp_load(builder, slab, cp_quotient(builder, index, packing->per_unit));
    Step slot = cp_remainder(builder, index, packing->per_unit);
    if (cp_target_has_variable_shift(builder->target))
        number = cp_apply(builder, CP_SHIFT_RIGHT, packing->unit_bits, number,
                          cp_scale(builder, builder->index_bits, slot, packing->width, 0));
    else
        number = select_slot(builder, packing, number, slot);
    number = cp_extend(builder, encoding->bits, number, packing->width, slab->scaling.is_signed);
    return cp_scale(builder, encoding->bits, number, slab->scaling.factor, slab->scaling.bias);
}

static Step read_constant(Encoding *encoding, Builder *builder, Step index)
{
    (void)index;
    return cp_constant(builder, encoding->bits, ((Constant *)encoding)->value);
}

Encoding *cp_plain_encoding(const Request *request, Slab *slab)
{
    Narrowed *leaf = cp_new_encoding(sizeof *leaf, request, read_leaf, 0);
    leaf->source = slab;
    return &leaf->encoding;
}

Encoding *cp_stored_encoding(const Request *request)
{
    const Sequence *sequence = &request->sequence;
    Narrowed *leaf = cp_new_encoding(sizeof *leaf, request, read_leaf, 0);
    leaf->slab = cp_plain_slab(sequence->values, sequence->count, whole_unit_bits(sequence->bits));
    leaf->slab.bits = sequence->bits;
    leaf->slab.is_index = request->is_index;
    leaf->source = leaf->encoding.slab = &leaf->slab;
    return &leaf->encoding;
}

static void offer_leaf(Search *search, Scaling scaling, Packing packing)
{
    const Request *request = &search->request;
    size_t bytes = divide_up(request->sequence.count, packing.per_unit) * (packing.unit_bits / 8);
    if ((double)bytes >= request->limit)
        return;
    Encoding *leaf = cp_stored_encoding(request);
    if (packing.width < leaf->slab->packing.width && !request->is_index)
        leaf->methods = CP_NARROW;
    leaf->slab->scaling = scaling;
    leaf->slab->packing = packing;
    cp_offer(search, leaf);
}

/* `*narrowest` is the width that the cheaper scalings need. */
static void offer_scaling(Search *search, Scaling scaling, unsigned width, unsigned *narrowest)
{
    for (const Packing *packing = packings; packing < packings + COUNT_OF(packings); packing++) {
        if (packing->width < width || packing->width >= *narrowest)
            continue;
        offer_leaf(search, scaling, *packing);
        if (packing->per_unit == 1)
            break;
    }
    *narrowest = LESSER(*narrowest, width);
}

static void offer_factor(Search *search, uint64_t factor, unsigned *narrowest)
{
    const Range *range = &search->range;
    unsigned bits = search->request.sequence.bits;
    uint64_t low = sign_extend(range->low, bits), high = sign_extend(low + range->span, bits);
    if (factor == 1 || (!range->is_signed && range->low % factor == 0))
        offer_scaling(search, (Scaling){.factor = factor}, bit_width(range->highest / factor),
                      narrowest);
    if (low >> 63 && (int64_t)low <= (int64_t)high && -low % factor == 0) {
        uint64_t above = high >> 63 ? 0 : high / factor;
        offer_scaling(search, (Scaling){.factor = factor, .is_signed = true},
                      bit_width((-low / factor - 1) | above) + 1, narrowest);
    }
    offer_scaling(search, (Scaling){.factor = factor, .bias = range->low},
                  bit_width(range->span / factor), narrowest);
}

static uint64_t common_factor(const Sequence *sequence, const Range *range)
{
    uint64_t factor = range->span;
    for (size_t i = 0; i < sequence->count && factor > 1; i++) {
        if (i > 0 && sequence->values[i] == sequence->values[i - 1])
            continue;
        uint64_t other = (sequence->values[i] - range->low) & low_mask(sequence->bits);
        if (!is_power_of_two(factor) || (other & (factor - 1)))
            factor = common_divisor(factor, other);
    }
    return factor;
}

static void offer_constant(Search *search)
{
    const Request *request = &search->request;
    unsigned method = allows(request, CP_NARROW) ? CP_NARROW : CP_MAP;
    if (!request->is_part && !allows(request, method))
        return;
    Constant *constant =
        cp_new_encoding(sizeof *constant, request, read_constant, request->is_part ? 0 : method);
    constant->value = search->range.low;
    cp_offer(search, &constant->encoding);
}

void cp_try_narrow(Search *search)
{
    const Request *request = &search->request;
    cp_offer(search, cp_stored_encoding(request));
    if (search->range.span == 0) {
        offer_constant(search);
    } else if (request->is_index || allows(request, CP_NARROW)) {
        unsigned narrowest = whole_unit_bits(request->sequence.bits);
        uint64_t factor = common_factor(&request->sequence, &search->range);
        uint64_t power = factor & -factor;
        offer_factor(search, 1, &narrowest);
        /* A shift may do as well as the whole factor, and needs no multiplier. */
        if (power > 1 && power < factor)
            offer_factor(search, power, &narrowest);
        if (factor > 1)
            offer_factor(search, factor, &narrowest);
    }
}

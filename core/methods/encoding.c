#include "core/methods/encoding.h"

#include "core/support/memory.h"

#include <stdlib.h>

typedef struct {
    void (*attempt)(Search *search);
    Stage stage;
    unsigned methods; /* one of these must be allowed */
    unsigned loads;   /* that it adds */
} Method;

/* Quick and decisive ones come first, so that their score prunes the slow ones. */
static const Method methods[] = {
    {cp_try_floats, STAGE_WHOLE, CP_NARROW, 0},
    {cp_try_powers, STAGE_SLOPE, CP_MAP, 0},
    {cp_try_repeats, STAGE_REFOLD, CP_MAP, 0},
    {cp_try_mirror, STAGE_REFOLD, CP_REVERSE, 0},
    {cp_try_rotations, STAGE_REFOLD, CP_MAP, 0},
    {cp_try_sparse, STAGE_VALUES, CP_MAP, 0},
    {cp_try_separable, STAGE_BLOCKS, CP_SPLIT, 1},
    {cp_try_anchors, STAGE_BLOCKS, CP_SPLIT, 1},
    {cp_try_gaps, STAGE_BLOCKS, CP_SPLIT, 1},
    {cp_try_curve, STAGE_BLOCKS, CP_SPLIT, 1},
    {cp_try_jumps, STAGE_BLOCKS, CP_SPLIT, 1},
    {cp_try_split, STAGE_BLOCKS, CP_SPLIT | CP_ROWS, 1},
    {cp_try_trim, STAGE_REFOLD, CP_MAP, 0},
    {cp_try_slope, STAGE_SLOPE, CP_MAP, 0},
    {cp_try_interleave, STAGE_FOLD, CP_FIELDS, 1},
    {cp_try_offsets, STAGE_SLOPE, CP_MAP, 0},
    {cp_try_palette, STAGE_VALUES, CP_SPLIT, 1},
    {cp_try_planes, STAGE_VALUES, CP_NARROW, 1},
    {cp_try_wide_end, STAGE_VALUES, CP_NARROW, 0},
    {cp_try_slow_curve, STAGE_WHOLE, CP_SPLIT, 1},
    {cp_try_patch, STAGE_WHOLE, CP_MAP, 1},
};

Range cp_range_of(const Sequence *sequence)
{
    uint64_t flip = sign_bit(sequence->bits);
    uint64_t low = UINT64_MAX, high = 0, signed_low = UINT64_MAX, signed_high = 0;
    for (size_t i = 0; i < sequence->count; i++) {
        uint64_t value = sequence->values[i];
        low = LESSER(low, value);
        high = GREATER(high, value);
        signed_low = LESSER(signed_low, value ^ flip);
        signed_high = GREATER(signed_high, value ^ flip);
    }
    if (signed_high - signed_low < high - low)
        return (Range){signed_low ^ flip, signed_high - signed_low, high, true};
    return (Range){low, high - low, high, false};
}

bool cp_seems_signed(const Sequence *sequence, const Range *range)
{
    return sequence->kind == CP_SIGNED ||
           (range->is_signed && range->span < sign_bit(sequence->bits));
}

/* No method takes less code than this, so a smaller score cannot be improved on. */
static double least_score(const Request *request)
{
    return cp_code_cost(&request->options->target, request->reads ? 4 : 0) +
           request->instruction_price;
}

/* A method can only guess its own instructions. If its parts took too many, it gets another go. */
static void run_method(Search *search, const Method *method)
{
    search->needed_reserve = 0;
    method->attempt(search);
    if (search->needed_reserve > 0) {
        search->request.reserve = search->needed_reserve;
        method->attempt(search);
        search->request.reserve = 0;
    }
}

Encoding *cp_encode(const Request *request)
{
    if (request->instructions < 0 || request->limit <= 0)
        return NULL;
    Search search = {.request = *request, .range = cp_range_of(&request->sequence)};
    cp_try_narrow(&search);
    for (const Method *method = methods; method < methods + COUNT_OF(methods); method++)
        if (search.range.span && search.request.limit > least_score(request) &&
            method->stage >= request->stage && method->loads <= request->loads &&
            allows(request, method->methods))
            run_method(&search, method);
    return search.best;
}

Encoding *cp_encode_owned(const Request *request)
{
    uint64_t *values = (uint64_t *)request->sequence.values;
    Encoding *encoding = cp_encode(request);
    if (encoding)
        encoding->owned_values = values;
    else
        free(values);
    return encoding;
}

Request cp_part_request(const Request *whole, const uint64_t *values, size_t count, Stage stage,
                        int instructions)
{
    Request part = *whole;
    part.sequence = (Sequence){.values = values, .count = count, .bits = whole->sequence.bits};
    part.sequence.kind = whole->sequence.kind == CP_SIGNED ? CP_SIGNED : CP_UNSIGNED;
    part.stage = stage;
    part.is_part = true;
    part.reads_one_parity = false;
    part.row_align = 0;
    part.instructions -= GREATER(instructions, whole->reserve);
    part.reserve = 0;
    part.limit -= instructions * whole->instruction_price;
    return part;
}

void cp_charge_part(Request *request, const Encoding *part)
{
    request->loads -= LESSER(request->loads, part->cost.loads + 1);
    request->instructions -= (int)part->cost.instructions;
    request->limit -= part->is_shared ? 0 : part->data_bytes;
}

void *cp_new_encoding(size_t size, const Request *request, ReadFunction *read, unsigned method)
{
    Encoding *encoding = cp_allocate(1, size);
    *encoding = (Encoding){.read = read,
                           .count = request->sequence.count,
                           .bits = request->sequence.bits,
                           .methods = method,
                           .owners = 1};
    return encoding;
}

void cp_release_encoding(Encoding *encoding)
{
    if (!encoding || --encoding->owners > 0)
        return;
    cp_release_encoding(encoding->parts[0]);
    cp_release_encoding(encoding->parts[1]);
    free(encoding->owned_values);
    free(encoding);
}

Step cp_read(Encoding *encoding, Builder *builder, Step index)
{
    cp_assume_below(builder, index, encoding->count);
    return encoding->read(encoding, builder, index);
}

void cp_build_recipe(Encoding *encoding, Builder *builder, const CpTarget *target)
{
    Step index = cp_start_recipe(builder, target, encoding->count);
    cp_finish_recipe(builder, cp_read(encoding, builder, index), encoding->bits);
}

static void add_up_data(Encoding *encoding, const CpTarget *target)
{
    const Slab *slab = encoding->slab;
    encoding->data_bytes =
        slab ? (double)slab_bytes(slab) + cp_padding_cost(target, slab->packing.unit_bits) : 0;
    for (size_t i = 0; i < COUNT_OF(encoding->parts) && encoding->parts[i]; i++) {
        Encoding *part = encoding->parts[i];
        encoding->methods |= part->methods;
        encoding->data_bytes += part->is_shared ? 0 : part->data_bytes;
        if (part->is_shared || part->shared_part)
            encoding->shared_part = part->is_shared ? part : part->shared_part;
    }
}

/* The slower of the two kinds of read, with the code of both. */
static ReadCost cost_by_parity(Encoding *encoding, const Request *request)
{
    const CpTarget *target = &request->options->target;
    ReadCost both = {0};
    for (int is_odd = 0; is_odd <= 1; is_odd++) {
        Builder builder;
        Step index = cp_start_recipe(&builder, target, encoding->count);
        builder.knows_parity = true;
        builder.is_odd = is_odd;
        cp_finish_recipe(&builder, cp_read(encoding, &builder, index), encoding->bits);
        ReadCost one =
            cp_read_cost(target, builder.steps, builder.count, (request->reads + 1) / 2, false);
        both = (ReadCost){both.bytes + one.bytes, GREATER(both.instructions, one.instructions),
                          GREATER(both.loads, one.loads)};
    }
    return both;
}

bool cp_measure(Encoding *encoding, const Request *request)
{
    const CpTarget *target = &request->options->target;
    add_up_data(encoding, target);
    if (encoding->data_bytes >= request->limit)
        return false;
    Builder builder;
    cp_build_recipe(encoding, &builder, target);
    ReadCost cost = encoding->folds_by_parity ? cost_by_parity(encoding, request)
                                              : cp_read_cost(target, builder.steps, builder.count,
                                                             request->reads, request->row_align);
    encoding->cost = cost;
    encoding->score =
        encoding->data_bytes + cost.bytes + cost.instructions * request->instruction_price;
    return !builder.is_unfit && cost.loads <= request->loads &&
           (int)cost.instructions <= request->instructions && encoding->score < request->limit;
}

int cp_needed_reserve(const Encoding *encoding, const Request *request)
{
    int own = (int)encoding->cost.instructions;
    if (own <= request->instructions || !encoding->parts[0] || encoding->score >= request->limit)
        return 0;
    for (size_t i = 0; i < COUNT_OF(encoding->parts) && encoding->parts[i]; i++)
        own -= (int)encoding->parts[i]->cost.instructions;
    return own;
}

void cp_offer(Search *search, Encoding *encoding)
{
    if (!cp_measure(encoding, &search->request)) {
        search->needed_reserve =
            GREATER(search->needed_reserve, cp_needed_reserve(encoding, &search->request));
        cp_release_encoding(encoding);
        return;
    }
    cp_release_encoding(search->best);
    search->best = encoding;
    search->request.limit = encoding->score;
}

void cp_offer_slow(Search *search, Encoding *encoding, int times, double limit)
{
    Request usual = search->request;
    search->request.instructions *= times;
    search->request.limit = limit;
    cp_offer(search, encoding);
    search->request.instructions = usual.instructions;
    search->request.limit = search->best ? search->best->score : usual.limit;
    search->needed_reserve = 0;
}

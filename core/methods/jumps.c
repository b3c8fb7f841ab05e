/* A smooth curve with a few jumps, such as a mantissa that halves wherever its exponent steps.
 *
 * Each block has a curve, as in curve.c. A block that holds a jump, or is too steep for the others'
 * precision, is rough: its values lie in whole units, after the narrow rests of the other blocks.
 * The lowest bit of a block's word says which kind it is, and a rough one's word says where its
 * values lie. That bit chooses the shifts and the mask, so one more load serves both kinds.
 *
 * 1. Pass over a sequence that is not smooth, or has no jump, or many.
 * 2. For each block size, give up ever more of the steepest blocks, fit the others, and find the
 *    width of the rest that takes least room.
 * 3. Offer the best with lines, and the best with parabolas.
 */
#include "core/methods/curve_fit.h"

#include "core/support/memory.h"

#include <stdlib.h>

enum { LEAST_COUNT = 128, FIRST_BLOCK = 8, LAST_BLOCK = 128, LEAST_INSTRUCTIONS = 16 };
enum { JUMP_FACTOR = 8, JUMP_SHARE = 32, STEEP_SHARE = 4, WORD_BITS = 64 };

typedef struct {
    CurveShape shape;
    unsigned width;    /* of the rest in a block that is not rough */
    uint64_t steepest; /* a block with a larger step is rough */
    double bytes;
} JumpsPlan;

typedef struct {
    Encoding encoding;
    CurveShape shape;
    unsigned width;
} Jumps;

/* The results of one fit. */
typedef struct {
    const Search *search;
    size_t block_count;
    uint64_t *words, *rest;
    bool *is_rough;
    unsigned *widths; /* of each block's rest */
} Fit;

static unsigned unit_bits_for(unsigned bits)
{
    return whole_unit_bits(LESSER(bits, 32));
}

static Step read_jumps(Encoding *encoding, Builder *builder, Step index)
{
    const Jumps *jumps = (Jumps *)encoding;
    unsigned unit_bits = unit_bits_for(encoding->bits);
    Step word =
        cp_read(encoding->parts[0], builder, cp_quotient(builder, index, jumps->shape.block));
    Step is_rough = cp_extend(builder, 32, word, 1, true);
    Step is_narrow = cp_apply_constant(builder, CP_XOR, 32, is_rough, UINT32_MAX);
    Step halvings =
        cp_apply_constant(builder, CP_AND, 32, is_narrow, trailing_zeros(unit_bits / jumps->width));
    Step distance = cp_apply(builder, CP_AND, 32, is_rough,
                             cp_apply_constant(builder, CP_SHIFT_RIGHT_SIGNED, 32, word, 1));
    Step position = cp_apply(builder, CP_ADD, 32, distance,
                             cp_apply(builder, CP_SHIFT_RIGHT, 32, index, halvings));
    Step unit = cp_read(encoding->parts[1], builder, position);

    Step shift =
        cp_apply(builder, CP_AND, 32, is_narrow, cp_scale(builder, 32, index, jumps->width, 0));
    unit = cp_apply(builder, CP_SHIFT_RIGHT, 32, unit,
                    cp_apply_constant(builder, CP_AND, 32, shift, unit_bits - 1));
    Step rest = cp_apply(builder, CP_AND, 32, unit,
                         cp_apply_constant(builder, CP_OR, 32, is_rough, low_mask(jumps->width)));
    Step curve = cp_point_on_curve(builder, &jumps->shape, word, index);
    return cp_extend(builder, encoding->bits, cp_apply(builder, CP_ADD, 32, curve, rest), 32, true);
}

static uint64_t step_after(const Sequence *sequence, size_t at)
{
    return magnitude(sign_extend(sequence->values[at + 1] - sequence->values[at], sequence->bits));
}

static bool jumps_after(const Sequence *sequence, size_t at)
{
    uint64_t before = at ? step_after(sequence, at - 1) : 0;
    uint64_t after = at + 2 < sequence->count ? step_after(sequence, at + 1) : 0;
    return step_after(sequence, at) / JUMP_FACTOR > GREATER(before, after) + 1;
}

static bool has_few_jumps(const Sequence *sequence)
{
    size_t count = 0;
    for (size_t at = 0; at + 1 < sequence->count; at++)
        count += jumps_after(sequence, at);
    return count && count <= sequence->count / JUMP_SHARE;
}

/* Gives the largest step in the blocks that are not rough, or 0 if too many are. */
static uint64_t mark_rough(Fit *fit, const JumpsPlan *plan)
{
    const Sequence *sequence = &fit->search->request.sequence;
    size_t block = plan->shape.block, rough = 0;
    uint64_t steepest = 0;
    fit->block_count = divide_up(sequence->count, block);
    for (size_t i = 0; i < fit->block_count; i++) {
        uint64_t largest = 0;
        bool has_jump = false;
        for (size_t at = i * block; at + 1 < LESSER((i + 1) * block, sequence->count); at++) {
            largest = GREATER(largest, step_after(sequence, at));
            has_jump |= jumps_after(sequence, at);
        }
        fit->is_rough[i] = has_jump || largest > plan->steepest;
        rough += fit->is_rough[i];
        steepest = fit->is_rough[i] ? steepest : GREATER(steepest, largest);
    }
    return rough <= fit->block_count / STEEP_SHARE ? steepest : 0;
}

/* Fits the blocks that are not marked. False if a word has no room for their terms. */
static bool fit_blocks(Fit *fit, CurveShape *shape)
{
    const Sequence *sequence = &fit->search->request.sequence;
    shape->is_rough = fit->is_rough;
    bool fits = cp_fit_curve(sequence, &fit->search->range, 32, shape, fit->words, fit->rest);
    shape->is_rough = NULL;
    for (size_t i = 0; fits && i < fit->block_count; i++) {
        uint64_t all = 0;
        for (size_t at = i * shape->block; at < LESSER((i + 1) * shape->block, sequence->count);
             at++)
            all |= fit->rest[at];
        fit->widths[i] = bit_width(all);
    }
    return fits;
}

static size_t count_units(const Fit *fit, const JumpsPlan *plan)
{
    const Sequence *sequence = &fit->search->request.sequence;
    size_t units = divide_up(sequence->count, unit_bits_for(sequence->bits) / plan->width);
    for (size_t i = 0; i < fit->block_count; i++)
        units += fit->widths[i] > plan->width ? plan->shape.block : 0;
    return units;
}

static void try_block_size(Fit *fit, CurveShape shape, JumpsPlan *best)
{
    unsigned unit_bits = unit_bits_for(fit->search->request.sequence.bits);
    JumpsPlan plan = {shape, .steepest = UINT64_MAX};
    for (uint64_t steepest; (steepest = mark_rough(fit, &plan)); plan.steepest = steepest / 2) {
        if (!fit_blocks(fit, &plan.shape))
            continue;
        for (plan.width = 1; plan.width < unit_bits; plan.width *= 2) {
            plan.bytes =
                (double)(count_units(fit, &plan) * unit_bits + fit->block_count * WORD_BITS) / 8;
            if (plan.bytes < best->bytes)
                *best = plan;
        }
    }
}

/* Gives the units, and makes the word of each block whose rest is too wide point to its own. */
static uint64_t *lay_out_rest(Fit *fit, const JumpsPlan *plan)
{
    const Sequence *sequence = &fit->search->request.sequence;
    unsigned unit_bits = unit_bits_for(sequence->bits);
    size_t per_unit = unit_bits / plan->width, block = plan->shape.block;
    size_t next = divide_up(sequence->count, per_unit);
    uint64_t *units = NEW(uint64_t, count_units(fit, plan));
    for (size_t i = 0, start = 0; i < fit->block_count; i++, start += block) {
        size_t end = LESSER(start + block, sequence->count);
        if (fit->widths[i] <= plan->width) {
            for (size_t at = start; at < end; at++)
                units[at / per_unit] |= fit->rest[at] << at % per_unit * plan->width;
            continue;
        }
        fit->words[i] = ((next - start) << 1 | 1) & UINT32_MAX;
        /* A read takes that word for a level, with no slope. */
        uint64_t level = sign_extend(fit->words[i], 32) >> plan->shape.level_point;
        for (size_t at = start; at < end; at++)
            units[next + at - start] = (sequence->values[at] - level) & low_mask(unit_bits);
        next += block;
    }
    return units;
}

/* Takes over the values. */
static Encoding *stored_part(const Request *whole, uint64_t *values, size_t count, unsigned bits)
{
    Request request = cp_part_request(whole, values, count, STAGE_STORE, 0);
    request.sequence.bits = bits;
    Encoding *part = cp_stored_encoding(&request);
    part->owned_values = values;
    cp_measure(part, &request);
    return part;
}

static void offer_plan(Search *search, Fit *fit, JumpsPlan plan)
{
    const Request *request = &search->request;
    mark_rough(fit, &plan);
    fit_blocks(fit, &plan.shape);
    uint64_t *units = lay_out_rest(fit, &plan), *words = NEW(uint64_t, fit->block_count);
    for (size_t i = 0; i < fit->block_count; i++)
        words[i] = fit->words[i];
    Jumps *jumps = cp_new_encoding(sizeof *jumps, request, read_jumps, CP_SPLIT);
    jumps->shape = plan.shape;
    jumps->width = plan.width;
    jumps->encoding.methods |= CP_MAP | CP_NARROW;
    jumps->encoding.parts[0] = stored_part(request, words, fit->block_count, WORD_BITS);
    jumps->encoding.parts[1] =
        stored_part(request, units, count_units(fit, &plan), unit_bits_for(request->sequence.bits));
    cp_offer(search, &jumps->encoding);
}

void cp_try_jumps(Search *search)
{
    const Request *request = &search->request;
    size_t count = request->sequence.count, most_blocks = divide_up(count, FIRST_BLOCK);
    if (!allows(request, CP_MAP) || !allows(request, CP_NARROW) || count < LEAST_COUNT ||
        request->options->target.int_bits < 32 || request->instructions < LEAST_INSTRUCTIONS ||
        !cp_is_smooth(search) || !has_few_jumps(&request->sequence))
        return;
    Fit fit = {search, .words = NEW(uint64_t, most_blocks), NEW(uint64_t, count),
               NEW(bool, most_blocks), NEW(unsigned, most_blocks)};
    for (int is_bent = 0; is_bent < 2; is_bent++) {
        CurveShape shape = {.word_bits = WORD_BITS, .is_bent = is_bent, .end = count};
        JumpsPlan best = {.bytes = request->limit};
        for (shape.block = FIRST_BLOCK; shape.block <= LAST_BLOCK; shape.block *= 2)
            try_block_size(&fit, shape, &best);
        if (best.width)
            offer_plan(search, &fit, best);
    }
    free(fit.words);
    free(fit.rest);
    free(fit.is_rough);
    free(fit.widths);
}

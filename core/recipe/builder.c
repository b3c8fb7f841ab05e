#include "core/recipe/builder.h"

#include "core/recipe/cost.h"
#include "core/support/memory.h"

#include <assert.h>

unsigned cp_step_bits(const CpTarget *target, unsigned bits)
{
    return GREATER(whole_unit_bits(bits), target->int_bits);
}

static bool is_constant(const Builder *builder, Step step)
{
    return builder->steps[step].operation == CP_CONSTANT;
}

static Step append(Builder *builder, CpStep step, uint64_t highest, Slab *slab)
{
    for (Step i = 0; i < builder->count; i++) {
        const CpStep *other = &builder->steps[i];
        if (other->operation == step.operation && other->bits == step.bits && other->a == step.a &&
            other->b == step.b && other->constant == step.constant && builder->slabs[i] == slab)
            return i;
    }
    if (builder->count == MAX_STEPS) {
        builder->is_unfit = true;
        return 0;
    }
    builder->steps[builder->count] = step;
    builder->highest[builder->count] = LESSER(highest, low_mask(step.bits));
    builder->slabs[builder->count] = slab;
    return (Step)builder->count++;
}

Step cp_start_recipe(Builder *builder, const CpTarget *target, size_t count)
{
    builder->target = target;
    builder->index_bits = target->int_bits;
    builder->is_unfit = builder->knows_parity = false;
    builder->count = 0;
    Step index = append(builder, (CpStep){.operation = CP_INDEX, .bits = builder->index_bits},
                        UINT64_MAX, NULL);
    cp_assume_below(builder, index, count);
    return index;
}

void cp_assume_below(Builder *builder, Step step, uint64_t limit)
{
    builder->is_unfit |= limit > sign_bit(builder->index_bits);
    builder->highest[step] = LESSER(builder->highest[step], limit - 1);
}

Step cp_constant(Builder *builder, unsigned bits, uint64_t value)
{
    CpStep step = {.operation = CP_CONSTANT, .bits = cp_step_bits(builder->target, bits)};
    step.constant = value & low_mask(step.bits);
    return append(builder, step, step.constant, NULL);
}

/* A bound on the result in unlimited precision, or UINT64_MAX if there is none. */
static uint64_t bound(const Builder *builder, CpOperation operation, Step a, Step b)
{
    uint64_t left = builder->highest[a], right = builder->highest[b], result = 0;
    switch (operation) {
    case CP_ADD:
        return __builtin_add_overflow(left, right, &result) ? UINT64_MAX : result;
    case CP_SUBTRACT:
        return is_constant(builder, a) && right <= left ? left : UINT64_MAX;
    case CP_MULTIPLY:
        return __builtin_mul_overflow(left, right, &result) ? UINT64_MAX : result;
    case CP_AND:
        return LESSER(left, right);
    case CP_OR:
    case CP_XOR:
        return low_mask(bit_width(left | right));
    case CP_SHIFT_LEFT:
        return right < 64 - bit_width(left) ? left << right : UINT64_MAX;
    case CP_SHIFT_RIGHT:
        return is_constant(builder, b) && right < 64 ? left >> right : left;
    default:
        return UINT64_MAX;
    }
}

static bool changes_nothing(CpOperation operation, uint64_t highest, uint64_t constant)
{
    if (operation == CP_AND)
        return (low_mask(bit_width(highest)) & ~constant) == 0;
    return constant == (operation == CP_MULTIPLY);
}

static bool commutes(CpOperation operation)
{
    return operation == CP_ADD || (operation >= CP_MULTIPLY && operation <= CP_XOR);
}

/* The narrowest width at which nothing wraps, if that is below `bits`. */
static unsigned narrowest_bits(const Builder *builder, CpOperation operation, unsigned bits, Step a,
                               Step b)
{
    uint64_t all = bound(builder, operation, a, b) | builder->highest[a] | builder->highest[b];
    /* A shift must also stay shorter than the width. */
    if (operation >= CP_SHIFT_LEFT)
        all |= low_mask((unsigned)LESSER(builder->highest[b], 63) + 1);
    return LESSER(bits, cp_step_bits(builder->target, bit_width(all)));
}

Step cp_apply(Builder *builder, CpOperation operation, unsigned bits, Step a, Step b)
{
    assert(builder->is_unfit || (a < builder->count && b < builder->count));
    bits = cp_step_bits(builder->target, bits);
    if (is_constant(builder, a) && is_constant(builder, b)) {
        uint64_t result = 0;
        builder->is_unfit |=
            !cp_compute(operation, bits, builder->highest[a], builder->highest[b], &result);
        return cp_constant(builder, bits, result);
    }
    if (is_constant(builder, a) && commutes(operation)) {
        Step constant = a;
        a = b;
        b = constant;
    }
    uint64_t highest = bound(builder, operation, a, b);
    if (highest == 0)
        return cp_constant(builder, bits, 0);
    bits = narrowest_bits(builder, operation, bits, a, b);
    if (is_constant(builder, b)) {
        uint64_t constant = builder->highest[b];
        if (builder->highest[a] <= low_mask(bits) &&
            changes_nothing(operation, builder->highest[a], constant))
            return a;
        if (operation == CP_MULTIPLY && is_power_of_two(constant & low_mask(bits))) {
            operation = CP_SHIFT_LEFT;
            constant = trailing_zeros(constant);
        }
        b = cp_constant(builder, bits, constant);
    }
    return append(builder, (CpStep){operation, bits, a, b, 0}, highest, NULL);
}

Step cp_apply_constant(Builder *builder, CpOperation operation, unsigned bits, Step a, uint64_t b)
{
    return cp_apply(builder, operation, bits, a, cp_constant(builder, bits, b));
}

Step cp_convert(Builder *builder, CpOperation operation, unsigned bits, Step a)
{
    assert(operation == CP_INTEGER_TO_FLOAT || operation == CP_WIDEN_FLOAT);
    assert(builder->target->has_float_unit);
    return append(builder, (CpStep){.operation = operation, .bits = bits, .a = a}, UINT64_MAX,
                  NULL);
}

Step cp_extend(Builder *builder, unsigned bits, Step a, unsigned from_bits, bool is_signed)
{
    assert(from_bits >= (unsigned)is_signed);
    if (from_bits >= bits || builder->highest[a] <= low_mask(from_bits - is_signed))
        return a;
    if (!is_signed)
        return cp_apply_constant(builder, CP_AND, from_bits, a, low_mask(from_bits));
    if (is_constant(builder, a))
        return cp_constant(builder, bits, sign_extend(builder->highest[a], from_bits));
    return append(builder,
                  (CpStep){CP_SIGN_EXTEND, cp_step_bits(builder->target, bits), a, 0, from_bits},
                  UINT64_MAX, NULL);
}

Step cp_load(Builder *builder, Slab *slab, Step position)
{
    size_t end = slab->offset + slab_units(slab);
    position = slab->is_reversed
                   ? cp_scale(builder, builder->index_bits, position, UINT64_MAX, end - 1)
                   : cp_add_constant(builder, builder->index_bits, position, slab->offset);
    const Packing *packing = &slab->packing;
    CpStep step = {CP_LOAD, cp_step_bits(builder->target, packing->unit_bits), position, 0,
                   slab->pool};
    return append(builder, step, low_mask(packing->width * packing->per_unit), slab);
}

static Step widen(Builder *builder, Step value, unsigned bits)
{
    CpStep step = builder->steps[value];
    if (step.bits >= bits)
        return value;
    if (step.operation != CP_LOAD && step.operation != CP_CONSTANT)
        step = (CpStep){CP_AND, bits, value, cp_constant(builder, bits, low_mask(step.bits)), 0};
    step.bits = bits;
    return append(builder, step, builder->highest[value], builder->slabs[value]);
}

void cp_finish_recipe(Builder *builder, Step value, unsigned bits)
{
    value = widen(builder, value, cp_step_bits(builder->target, bits));
    bool is_needed[MAX_STEPS] = {false};
    is_needed[value] = true;
    for (Step i = value; i > 0; i--) {
        unsigned operands = is_needed[i] ? cp_operand_count(builder->steps[i].operation) : 0;
        is_needed[builder->steps[i].a] |= operands > 0;
        is_needed[builder->steps[i].b] |= operands > 1;
    }

    Step renumbered[MAX_STEPS] = {0}, kept = 0;
    for (Step i = 0; i <= value; i++) {
        if (!is_needed[i])
            continue;
        CpStep step = builder->steps[i];
        step.a = renumbered[step.a];
        step.b = renumbered[step.b];
        builder->steps[kept] = step;
        builder->slabs[kept] = builder->slabs[i];
        builder->is_unfit |= !cp_target_can_run(builder->target, builder->steps, kept);
        renumbered[i] = kept++;
    }
    builder->count = kept;
}

/* The cost model. A recipe's size is the sum of its steps, from a table for each kind of CPU.
 * Optimising for size, a compiler then copies it into each read or calls it, whichever is less. */
#include "core/recipe/cost.h"

#include "core/recipe/decode.h"
#include "core/support/bits.h"
#include "core/support/memory.h"

/* Bytes of code. */
typedef struct {
    unsigned arithmetic, mask, shift, variable_shift, multiply, convert;
    unsigned large_constant; /* more for a constant that does not fit the instruction */
    unsigned load;           /* with the address of its pool */
    unsigned call, frame;    /* at each call, and once in the function */
    unsigned register_bits;  /* wider steps are done in parts */
} Prices;

static const Prices prices_of[] = {
    [CP_CPU_OTHER] = {4, 4, 4, 4, 8, 12, 4, 14, 16, 4, 32},
    [CP_CPU_X86] = {3, 3, 3, 5, 4, 6, 2, 8, 9, 2, 64},
    [CP_CPU_THUMB2] = {3, 4, 2, 3, 5, 8, 3, 9, 10, 2, 32},
    [CP_CPU_THUMB1] = {3, 4, 2, 2, 4, 0, 4, 10, 10, 4, 32},
    [CP_CPU_AVR] = {4, 4, 10, 0, 16, 0, 0, 10, 10, 2, 16},
    [CP_CPU_RISCV] = {3, 4, 3, 4, 7, 8, 4, 14, 10, 2, 32},
    [CP_CPU_RISCV_NO_MULTIPLIER] = {3, 4, 3, 4, 6, 8, 4, 14, 10, 2, 32},
    [CP_CPU_XTENSA] = {3, 3, 3, 6, 6, 9, 7, 12, 10, 5, 32},
};

enum { UNOPTIMIZED_FACTOR = 2, UNOPTIMIZED_FRAME = 20, PLAIN_LOAD_INSTRUCTIONS = 2 };

static bool is_shift(CpOperation operation)
{
    return operation >= CP_SHIFT_LEFT && operation <= CP_SHIFT_RIGHT_SIGNED;
}

static bool has_constant_operand(const CpStep *steps, const CpStep *step)
{
    return cp_operand_count(step->operation) == 2 && steps[step->b].operation == CP_CONSTANT;
}

static bool is_constant_shift(const CpStep *steps, const CpStep *step)
{
    return is_shift(step->operation) && has_constant_operand(steps, step);
}

/* 8- and 16-bit machines shift one bit at a time, in a loop that runs as long as the data says. */
bool cp_target_has_variable_shift(const CpTarget *target)
{
    return target->int_bits >= 32;
}

/* A factor such as 3, 5 or 7, for which a shifted copy is added or subtracted. */
static bool is_shift_and_add(const CpStep *steps, const CpStep *step)
{
    uint64_t factor = steps[step->b].constant;
    return has_constant_operand(steps, step) &&
           (is_power_of_two(factor - 1) || is_power_of_two(factor + 1));
}

/* With no carry from one byte to the next, any width is done inline. */
static bool works_byte_by_byte(const CpStep *step)
{
    if (step->operation == CP_SIGN_EXTEND)
        return step->constant == whole_unit_bits((unsigned)step->constant);
    return step->operation <= CP_LOAD || (step->operation >= CP_AND && step->operation <= CP_XOR);
}

bool cp_target_can_run(const CpTarget *target, const CpStep *steps, size_t which)
{
    const CpStep *step = &steps[which];
    bool is_native = step->bits <= GREATER(target->int_bits, target->pointer_bits);
    if (step->operation == CP_INTEGER_TO_FLOAT || step->operation == CP_WIDEN_FLOAT)
        return target->int_bits >= 32 &&
               (step->bits == 32 ? target->has_float_unit : target->has_double_unit);
    if (step->operation == CP_MULTIPLY && target->cpu == CP_CPU_RISCV_NO_MULTIPLIER)
        return is_native && is_shift_and_add(steps, step);
    if (step->operation == CP_MULTIPLY)
        return is_native || target->cpu == CP_CPU_THUMB2 || target->cpu == CP_CPU_X86;
    if (is_shift(step->operation) && !is_constant_shift(steps, step))
        return is_native && cp_target_has_variable_shift(target);
    return step->bits <= 2 * target->int_bits || works_byte_by_byte(step);
}

/* Whether Thumb-2 can do `operand` within the instruction for `step`. */
static bool can_absorb(const CpStep *steps, const CpStep *step, const CpStep *operand)
{
    bool is_shifted = is_constant_shift(steps, operand) && step->bits <= 32;
    bool has_constant =
        has_constant_operand(steps, step) || steps[step->a].operation == CP_CONSTANT;
    switch (step->operation) {
    case CP_SIGN_EXTEND:
        return is_shifted;
    case CP_AND:
        return is_shifted && (!has_constant || operand->operation == CP_SHIFT_RIGHT);
    case CP_ADD:
    case CP_SUBTRACT:
    case CP_OR:
    case CP_XOR:
        return is_shifted && !has_constant;
    default:
        return false;
    }
}

/* Marks the steps that need an instruction of their own: those that some user cannot absorb. */
static void find_separate_steps(const CpStep *steps, size_t count, bool *is_separate)
{
    is_separate[count - 1] = true;
    for (const CpStep *step = steps; step < steps + count; step++) {
        unsigned operands = cp_operand_count(step->operation);
        bool absorbs_b = operands > 1 && can_absorb(steps, step, &steps[step->b]);
        is_separate[step->b] |= operands > 1 && !absorbs_b;
        is_separate[step->a] |=
            operands > 0 && (absorbs_b || !can_absorb(steps, step, &steps[step->a]));
    }
}

static bool is_signed_load(const CpStep *steps, const CpStep *step)
{
    return step->operation == CP_SIGN_EXTEND && steps[step->a].operation == CP_LOAD;
}

static unsigned step_instructions(const CpStep *steps, const CpStep *step)
{
    switch (step->operation) {
    case CP_INDEX:
        return 0;
    case CP_CONSTANT:
        return magnitude(sign_extend(step->constant, step->bits)) > 0xfff;
    case CP_MULTIPLY:
        return is_shift_and_add(steps, step) ? 1 : 2;
    case CP_LOAD:
    case CP_INTEGER_TO_FLOAT:
    case CP_WIDEN_FLOAT:
        return 2;
    default:
        return (step->bits > 32 ? 2U : 1U) - is_signed_load(steps, step);
    }
}

static unsigned operation_bytes(const Prices *prices, const CpStep *steps, const CpStep *step)
{
    switch (step->operation) {
    case CP_MULTIPLY:
        return prices->multiply;
    case CP_AND:
    case CP_SIGN_EXTEND:
        return prices->mask;
    default:
        if (is_shift(step->operation))
            return is_constant_shift(steps, step) ? prices->shift : prices->variable_shift;
        return prices->arithmetic;
    }
}

static unsigned step_bytes(const CpTarget *target, const CpStep *steps, const CpStep *step)
{
    const Prices *prices = &prices_of[target->cpu];
    unsigned parts = (unsigned)divide_up(step->bits, prices->register_bits);
    switch (step->operation) {
    case CP_INDEX:
        return 0;
    case CP_CONSTANT:
        return prices->large_constant *
               (unsigned)divide_up(
                   bit_width(magnitude(sign_extend(step->constant, step->bits)) >> 8), 16);
    case CP_LOAD:
        return prices->load;
    case CP_INTEGER_TO_FLOAT:
    case CP_WIDEN_FLOAT:
        return prices->convert;
    default:
        return (parts - is_signed_load(steps, step)) * operation_bytes(prices, steps, step);
    }
}

static double code_growth(const CpTarget *target, double body, unsigned reads, double replaced)
{
    const Prices *prices = &prices_of[target->cpu];
    if (target->unoptimized)
        return reads ? UNOPTIMIZED_FACTOR * body + UNOPTIMIZED_FRAME + reads * 2.0 : 0;
    double copied = reads * (body - replaced);
    double called = body + prices->frame + reads * (prices->call - replaced);
    return GREATER(LESSER(copied, called), 0);
}

ReadCost cp_read_cost(const CpTarget *target, const CpStep *steps, size_t count, unsigned reads,
                      bool gives_offset)
{
    unsigned body = 0, instructions = 0, loads = 0;
    bool is_separate[MAX_STEPS] = {false};
    find_separate_steps(steps, count, is_separate);
    for (size_t i = 0; i < count; i++) {
        /* These do no shift within another instruction. */
        is_separate[i] |= target->cpu >= CP_CPU_RISCV;
        /* An absorbed shift still makes its user's encoding longer. */
        body += is_separate[i] || target->cpu != CP_CPU_THUMB2
                    ? step_bytes(target, steps, &steps[i])
                    : 1;
        instructions += is_separate[i] ? step_instructions(steps, &steps[i]) : 0;
        loads += steps[i].operation == CP_LOAD;
    }
    if (gives_offset)
        return (ReadCost){cp_code_cost(target, code_growth(target, body, reads, 0)), instructions,
                          loads};
    double growth = code_growth(target, body, reads, prices_of[target->cpu].load);
    return (ReadCost){cp_code_cost(target, growth),
                      instructions - LESSER(instructions, PLAIN_LOAD_INSTRUCTIONS),
                      loads - LESSER(loads, 1)};
}

double cp_padding_cost(const CpTarget *target, unsigned unit_bits)
{
    /* The x86-64 ABI aligns arrays to 16 bytes, and AVR aligns nothing. */
    unsigned align = target->cpu == CP_CPU_X86 ? 16 : unit_bits / 8;
    return target->cpu == CP_CPU_AVR ? 0 : cp_code_cost(target, (align - 1) / 2.0);
}

double cp_adjustment_cost(const CpTarget *target, unsigned reads)
{
    return cp_code_cost(target, (double)prices_of[target->cpu].arithmetic * reads);
}

double cp_code_cost(const CpTarget *target, double bytes)
{
    return bytes * target->code_percent / 100;
}

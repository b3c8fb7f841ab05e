#include "core/methods/twist.h"

#include "core/support/memory.h"

bool cp_nth_twist(unsigned number, unsigned bits, Twist *twist)
{
    *twist = number ? (Twist){TWIST_ROTATE, number} : (Twist){TWIST_BYTE_SWAP, 0};
    return number < bits && bits == whole_unit_bits(bits);
}

uint64_t cp_twisted(Twist twist, unsigned bits, uint64_t value)
{
    if (twist.kind == TWIST_ROTATE)
        return rotate_right(value, twist.amount, bits);
    return twist.kind == TWIST_BYTE_SWAP ? __builtin_bswap64(value) >> (64 - bits) : value;
}

static Step rotate(Builder *builder, unsigned bits, Step value, unsigned amount)
{
    value = cp_extend(builder, cp_step_bits(builder->target, bits), value, bits, false);
    Step low = cp_apply_constant(builder, CP_SHIFT_RIGHT, bits, value, amount);
    Step high = cp_apply_constant(builder, CP_SHIFT_LEFT, bits, value, bits - amount);
    return cp_apply(builder, CP_OR, bits, low, high);
}

/* Swaps the halves, then the halves of each half. Compilers know this as one instruction. An AVR
 * has none, and its gcc would call a library, so there a sum hides the idiom. */
static Step swap_bytes(Builder *builder, unsigned bits, Step value)
{
    value = bits > 8 ? rotate(builder, bits, value, bits / 2) : value;
    for (unsigned width = bits / 4; width >= 8; width /= 2) {
        uint64_t mask = low_mask(bits) / (((uint64_t)1 << width) + 1);
        Step down = cp_apply_constant(builder, CP_SHIFT_RIGHT, bits, value, width);
        Step up = cp_apply_constant(builder, CP_AND, bits, value, mask);
        down = cp_apply_constant(builder, CP_AND, bits, down, mask);
        up = cp_apply_constant(builder, CP_SHIFT_LEFT, bits, up, width);
        value =
            cp_apply(builder, builder->target->cpu == CP_CPU_AVR ? CP_ADD : CP_OR, bits, down, up);
    }
    return value;
}

Step cp_twist(Builder *builder, Twist twist, unsigned bits, Step value)
{
    if (twist.kind == TWIST_ROTATE)
        return rotate(builder, bits, value, twist.amount);
    return twist.kind == TWIST_BYTE_SWAP ? swap_bytes(builder, bits, value) : value;
}

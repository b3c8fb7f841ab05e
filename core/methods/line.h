/* Straight lines through points: how a value follows from its index, or from another value. */
#ifndef CONSTPACK_CORE_METHODS_LINE_H
#define CONSTPACK_CORE_METHODS_LINE_H

#include "core/methods/encoding.h"

/* y = ((x * factor + rounding) >> shift) + bias. With a shift, x is a 32-bit signed number from
 * which the sum comes out between 0 and 2^32. */
typedef struct {
    uint64_t factor, rounding, bias;
    unsigned shift;
} Line;

/* A sequence's values from `first` on, `stride` apart; or the indexes if there is no sequence. With
 * a partner, they come in pairs that are `stride` apart. */
typedef struct {
    const Sequence *sequence;
    bool is_signed;
    size_t first;
    ptrdiff_t stride;
    ptrdiff_t partner; /* from the first of a pair to the second: 1 or -1; 0 for no pairs */
} Axis;

static inline uint64_t axis_at(const Axis *axis, size_t which)
{
    if (!axis->sequence)
        return which;
    size_t distance = axis->partner
                          ? which / 2 * (size_t)axis->stride + which % 2 * (size_t)axis->partner
                          : which * (size_t)axis->stride;
    uint64_t value = axis->sequence->values[axis->first + distance];
    return axis->is_signed ? sign_extend(value, axis->sequence->bits) : value;
}

static inline uint64_t line_at(const Line *line, uint64_t x)
{
    return ((x * line->factor + line->rounding) >> line->shift) + line->bias;
}

/* Finds a line that gives all of y's sequence exactly, modulo its width. */
bool cp_fit_line(const Axis *x, const Axis *y, Line *line);
/* The steps for `bits` of y, given `x_bits` of x. */
Step cp_follow_line(Builder *builder, const Line *line, unsigned bits, Step x, unsigned x_bits,
                    bool is_signed);

/* A sequence less a line through its indexes. The caller frees the values. */
Request cp_request_without_line(const Request *whole, const Line *line);
/* Adds the line back to `rest`, which it takes over and which may be NULL. */
Encoding *cp_line_encoding(const Request *whole, const Line *line, Encoding *rest);
/* The nonzero difference between neighbours that a good part of the sequence has, or 0. */
uint64_t cp_usual_step(const Sequence *sequence);

#endif

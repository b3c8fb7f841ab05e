/* Builds a recipe step by step. It folds constants, reuses equal steps and knows an upper bound of
 * each, so a method can ask for the general formula and still get a minimal recipe.
 *
 * A `bits` parameter is the number of low bits of the result that matter; any above may be rubbish.
 */
#ifndef CONSTPACK_CORE_RECIPE_BUILDER_H
#define CONSTPACK_CORE_RECIPE_BUILDER_H

#include "core/recipe/decode.h"
#include "core/recipe/slab.h"

typedef uint32_t Step;

typedef struct {
    const CpTarget *target;
    unsigned index_bits;       /* the width of all positions, which stay below its sign bit */
    bool is_unfit;             /* the target cannot run it without a library or a loop */
    bool knows_parity, is_odd; /* of the index; only to price one kind of read */
    size_t count;
    CpStep steps[MAX_STEPS];
    uint64_t highest[MAX_STEPS];
    Slab *slabs[MAX_STEPS]; /* what each CP_LOAD reads */
} Builder;

/* The width of a step in which `bits` matter. */
unsigned cp_step_bits(const CpTarget *target, unsigned bits);

/* Returns the index, which is below `count`. */
Step cp_start_recipe(Builder *builder, const CpTarget *target, size_t count);
/* Makes `value` the last step and drops those that it does not need. */
void cp_finish_recipe(Builder *builder, Step value, unsigned bits);

/* Records what the caller knows of a step. */
void cp_assume_below(Builder *builder, Step step, uint64_t limit);

Step cp_constant(Builder *builder, unsigned bits, uint64_t value);
Step cp_apply(Builder *builder, CpOperation operation, unsigned bits, Step a, Step b);
Step cp_apply_constant(Builder *builder, CpOperation operation, unsigned bits, Step a, uint64_t b);
/* CP_INTEGER_TO_FLOAT or CP_WIDEN_FLOAT. */
Step cp_convert(Builder *builder, CpOperation operation, unsigned bits, Step a);
/* The low `from_bits` of a, with their sign or with zeros above. */
Step cp_extend(Builder *builder, unsigned bits, Step a, unsigned from_bits, bool is_signed);
Step cp_load(Builder *builder, Slab *slab, Step position);

/* a + b and a * factor + b, with the constants written as a reader expects them. */
Step cp_add_constant(Builder *builder, unsigned bits, Step a, uint64_t b);
Step cp_scale(Builder *builder, unsigned bits, Step a, uint64_t factor, uint64_t b);

/* `even` or `odd`, by the lowest bit of `flag`. */
Step cp_select(Builder *builder, unsigned bits, Step flag, Step even, Step odd);

/* These work on positions. */
Step cp_quotient(Builder *builder, Step a, uint64_t divisor);
Step cp_remainder(Builder *builder, Step a, uint64_t divisor);
/* All ones if a is negative, else 0. */
Step cp_sign_mask(Builder *builder, Step a);

#endif

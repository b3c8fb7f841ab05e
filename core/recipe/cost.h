/* What a recipe costs in flash and time, and what a target can run at all. */
#ifndef CONSTPACK_CORE_RECIPE_COST_H
#define CONSTPACK_CORE_RECIPE_COST_H

#include "core/constpack.h"

/* Each figure is the growth over reading a plain array. */
typedef struct {
    double bytes;          /* of code, at all reads together */
    unsigned instructions; /* per read, counted as on a Cortex-M4 whatever the target */
    unsigned loads;        /* per read */
} ReadCost;

/* `reads` places run the recipe. If `gives_offset`, they then load from the offset themselves. */
ReadCost cp_read_cost(const CpTarget *target, const CpStep *steps, size_t count, unsigned reads,
                      bool gives_offset);

/* Whether steps[which] compiles to straight-line code that calls no library. */
bool cp_target_can_run(const CpTarget *target, const CpStep *steps, size_t which);
bool cp_target_has_variable_shift(const CpTarget *target);

/* The padding that the linker puts before an array, on average. */
double cp_padding_cost(const CpTarget *target, unsigned unit_bits);
/* The code for one more addition at each of `reads` places. */
double cp_adjustment_cost(const CpTarget *target, unsigned reads);
/* Scales an estimate of code by the target's code_percent. */
double cp_code_cost(const CpTarget *target, double bytes);

#endif

#ifndef CONSTPACK_CORE_RECIPE_DECODE_H
#define CONSTPACK_CORE_RECIPE_DECODE_H

#include "core/constpack.h"

/* The most steps in a recipe. */
enum { MAX_STEPS = 160 };

/* How many of `a` and `b` an operation uses. */
unsigned cp_operand_count(CpOperation operation);

/* One of CP_ADD to CP_SHIFT_RIGHT_SIGNED. False for a shift by `bits` or more. */
bool cp_compute(CpOperation operation, unsigned bits, uint64_t a, uint64_t b, uint64_t *result);

/* The results of CP_INTEGER_TO_FLOAT and CP_WIDEN_FLOAT. */
uint64_t cp_integer_to_float(int64_t integer, unsigned bits);
uint64_t cp_widen_float(uint32_t pattern);

#endif

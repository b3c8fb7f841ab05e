/* Lists of numbered things. */
#ifndef CONSTPACK_CORE_SUPPORT_NUMBERS_H
#define CONSTPACK_CORE_SUPPORT_NUMBERS_H

#include "core/support/vector.h"

#include <stdint.h>

typedef VECTOR(uint32_t) Numbers;

static inline int compare_numbers(const void *left, const void *right)
{
    return ORDER(*(const uint32_t *)left, *(const uint32_t *)right);
}

static inline void sort_distinct(Numbers *numbers)
{
    SORT(*numbers, compare_numbers);
    size_t kept = 0;
    EACH(number, *numbers)
        if (!kept || numbers->items[kept - 1] != *number)
            numbers->items[kept++] = *number;
    numbers->count = kept;
}

#endif

/* The one growable array. A zeroed vector is empty; the macros evaluate `vector` repeatedly. */
#ifndef CONSTPACK_CORE_SUPPORT_VECTOR_H
#define CONSTPACK_CORE_SUPPORT_VECTOR_H

#include "core/support/memory.h"

#include <assert.h>
#include <stdlib.h>

#define VECTOR(type)                                                                               \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

static inline void *cp_vector_reserve(void *items, size_t *capacity, size_t wanted, size_t size)
{
    if (items && wanted <= *capacity)
        return items;
    *capacity = GREATER(wanted, *capacity * 2 + 8);
    return cp_reallocate(items, *capacity, size);
}

#define RESERVE(vector, wanted)                                                                    \
    ((vector).items = (__typeof__((vector).items))cp_vector_reserve(                               \
         (void *)(vector).items, &(vector).capacity, wanted, sizeof(__typeof__(*(vector).items))))

/* The item is evaluated first, so it may read the vector. */
#define PUSH(vector, ...)                                                                          \
    do {                                                                                           \
        __typeof__(*(vector).items) pushed_item = __VA_ARGS__;                                     \
        RESERVE(vector, (vector).count + 1);                                                       \
        (vector).items[(vector).count++] = pushed_item;                                            \
    } while (0)

#define LAST(vector) ((vector).items[(vector).count - 1])

/* Loops with a pointer to each item. The vector must not grow meanwhile. */
#define EACH(item, vector)                                                                         \
    for (__typeof__(*(vector).items) *item = (vector).items;                                       \
         (vector).count && item < (vector).items + (vector).count; item++)

#define SORT(vector, compare)                                                                      \
    ((vector).count ? qsort((void *)(vector).items, (vector).count,                                \
                            sizeof(__typeof__(*(vector).items)), compare)                          \
                    : (void)0)

#define RELEASE(vector)                                                                            \
    (free((void *)(vector).items), (vector).items = NULL, (vector).count = (vector).capacity = 0)

/* -1, 0 or 1, for comparison functions. */
#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

#endif

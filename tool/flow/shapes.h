/* Where a read's values lie in a table. The offsets of its pointer are a start plus multiples of a
 * stride, so the table is cut into periods, each of which holds one element at the same place. That
 * serves the table's own elements, pointers to their members, and views as any other type alike. */
#ifndef CONSTPACK_FLOW_SHAPES_H
#define CONSTPACK_FLOW_SHAPES_H

#include "tool/flow/sources.h"

typedef struct {
    uint32_t period;
    uint32_t low; /* bytes from the start of a period to the element */
    bool is_view; /* the element is of another type than the table's, or at another place */
} ReadShape;

/* Whether the read has a shape in every table that reaches it, by offsets that the compiler has
 * confirmed or will confirm. */
bool has_shape(const FoundRead *read, const Source *source);
/* Whether it reads AVR's flash only, or never, as its tables require. */
bool is_in_its_space(const Read *read, const Source *source);
/* For a read that cannot reach the array, any shape. */
ReadShape shape_of_read(const FoundRead *read, const Array *array);

#endif

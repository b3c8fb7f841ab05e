/* Constants that no symbol names. A compiler keeps the values of an automatic array so. */
#ifndef CONSTPACK_OBJECT_UNNAMED_H
#define CONSTPACK_OBJECT_UNNAMED_H

#include "tool/object/object.h"

typedef VECTOR(Bytes) Stretches;

/* Adds those of at least `least` bytes that are no string literals and hold no addresses. */
void list_unnamed_constants(const Object *object, size_t least, Stretches *stretches);
/* The number of a section of constants that holds the bytes of `wanted`, which is another object's;
 * or 0. If that has addresses, it is enough to have addresses at the same distances. */
uint32_t find_constant_copy(const Object *object, const Section *wanted);

#endif

/* Constants that no symbol names. A compiler keeps the values of an automatic array so. */
#ifndef CONSTPACK_OBJECT_UNNAMED_H
#define CONSTPACK_OBJECT_UNNAMED_H

#include "tool/object/object.h"

typedef VECTOR(Bytes) Stretches;

/* Adds those of at least `least` bytes that are no string literals and hold no addresses. */
void list_unnamed_constants(const Object *object, size_t least, Stretches *stretches);
/* The number of a section of constants that holds these bytes, or 0. */
uint32_t find_constant_bytes(const Object *object, const uint8_t *bytes, size_t size);

#endif

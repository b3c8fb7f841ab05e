/* The element types of `generate`, and JSON values as their bit patterns. */
#ifndef CONSTPACK_GENERATE_ELEMENTS_H
#define CONSTPACK_GENERATE_ELEMENTS_H

#include "tool/generate/settings.h"

#include <jansson.h>

#define EXPECTED_TYPE                                                                              \
    "char, short, int, long or long long, signed or unsigned; int8_t to uint64_t; float; or "      \
    "double"

/* Takes any of C's spellings of the type. False if it is none that `generate` knows. */
bool element_type_named(const char *spelling, TypeSizes sizes, ElementType *type);

/* NULL, or the end of a sentence that says what is wrong with the value. */
const char *element_pattern(const json_t *value, const ElementType *type, Arena *arena,
                            uint64_t *pattern);

#endif

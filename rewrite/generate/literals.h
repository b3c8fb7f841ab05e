/* Rows of typed numbers, as a person would write them. */
#ifndef CONSTPACK_REWRITE_GENERATE_LITERALS_H
#define CONSTPACK_REWRITE_GENERATE_LITERALS_H

#include "rewrite/generate/arrays.h"

/* Adds the braced initializer of a branch with nothing absent, `depth` levels deep. */
void add_initializer(Text *text, const ElementType *type, const Branch *branch, unsigned depth);

/* Whether that initializer uses NAN or INFINITY. */
bool needs_math_header(const ElementType *type, const Branch *branch);

#endif

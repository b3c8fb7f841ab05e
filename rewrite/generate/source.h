/* The C file that `generate` prints. */
#ifndef CONSTPACK_REWRITE_GENERATE_SOURCE_H
#define CONSTPACK_REWRITE_GENERATE_SOURCE_H

#include "rewrite/generate/arrays.h"

/* Unless the style is plain, the set's rows must have their offsets in its pool. */
void add_generated_source(Text *text, const DataSet *set, const DataStyle *style);

#endif

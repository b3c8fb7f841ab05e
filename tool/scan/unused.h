/* Vendor headers hold thousands of inline functions, of which a file uses a few. The others need
 * not be parsed, walked or compiled again. */
#ifndef CONSTPACK_SCAN_UNUSED_H
#define CONSTPACK_SCAN_UNUSED_H

#include "tool/source/preprocessed.h"
#include "tool/source/token_range.h"

typedef VECTOR(TokenRange) TokenRanges;

/* The definitions of static inline functions that nothing names, and that name no variable. */
TokenRanges find_unused_functions(const Preprocessed *code);

#endif

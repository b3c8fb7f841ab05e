/* One self-contained source file: each header that has edits is written out where it was included,
 * so that the original header stays as it is. */
#ifndef CONSTPACK_SOURCE_INLINING_H
#define CONSTPACK_SOURCE_INLINING_H

#include "tool/source/edits.h"
#include "tool/source/trace.h"

/* `edits` has an entry for each inclusion. `banner` is a comment for the top. */
void add_inlined_source(Text *out, const Trace *trace, const TextEdits *edits, const char *banner);

/* Whether some file asks where it is or how it was reached, so that inlining may change it. */
bool resists_inlining(const Trace *trace);

#endif

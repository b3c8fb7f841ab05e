/* Unified diffs that `git apply` and `patch -p1` accept. */
#ifndef CONSTPACK_REWRITE_DIFF_H
#define CONSTPACK_REWRITE_DIFF_H

#include "tool/source/edits.h"

void add_unified_diff(Text *out, const char *path, const Text *original, const TextEdits *edits);

#endif

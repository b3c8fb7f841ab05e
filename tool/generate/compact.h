/* Runs the core on the rows of all arrays. */
#ifndef CONSTPACK_GENERATE_COMPACT_H
#define CONSTPACK_GENERATE_COMPACT_H

#include "tool/generate/settings.h"

typedef struct {
    size_t input_bytes;
    size_t pointers; /* NULLs included */
} DataTotals;

/* Merges what the lossy rules allow, then fills the set's pool and its rows' offsets. On failure
 * it says why. */
bool data_set_compact(const GenerateSettings *settings, DataSet *set, DataTotals *totals);

#endif

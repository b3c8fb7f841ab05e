/* What more could be saved. These figures come from the cost model, not from the compiler. */
#ifndef CONSTPACK_ESTIMATES_H
#define CONSTPACK_ESTIMATES_H

#include "tool/pack/run.h"

/* For one table, if nothing blocked it. */
size_t estimate_unblocked(const Run *run, const Table *table);
/* For the run, if it had these options instead. */
size_t estimate_gain(const Run *run, const PackOptions *options);

#endif

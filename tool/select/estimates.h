/* What more could be saved. These figures come from the cost model, not from the compiler. */
#ifndef CONSTPACK_SELECT_ESTIMATES_H
#define CONSTPACK_SELECT_ESTIMATES_H

#include "tool/select/selection.h"

/* For one table, if nothing blocked it. */
size_t estimate_unblocked(const Selection *selection, const Table *table);
/* For the run, if it had these options instead. */
size_t estimate_gain(const Selection *selection, const PackOptions *options);

/* What the planner expects of one layout, and of all present plans. */
int64_t modelled_saving(const CpTable *offer, const CpLayout *layout);
int64_t total_saving(const Selection *selection);

#endif

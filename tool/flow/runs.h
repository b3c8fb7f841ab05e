/* Turns what the C library reads of a table into a read (tool/summary/runs.h). */
#ifndef CONSTPACK_FLOW_RUNS_H
#define CONSTPACK_FLOW_RUNS_H

#include "tool/flow/tables.h"

/* Adds the reads to the graph and the families. A use that gets none still needs real memory. */
void choose_runs(Tables *tables);
/* Whether a string that the read may find, with its zero, has a byte of such a field. */
bool text_meets_special_field(const FoundRead *read, const Table *table);

#endif

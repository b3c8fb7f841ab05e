/* One diff for all files: a header that several of them include is edited once. */
#ifndef CONSTPACK_SHARED_DIFF_H
#define CONSTPACK_SHARED_DIFF_H

#include "tool/pack/workshop.h"

/* Joins the units' edits in `all`, ordered by path and offset. */
void join_file_edits(Attempt *all, const Attempt *attempts, size_t count);
/* Adds to `tables` those whose edits contradict each other, or do not suit a file that shares the
 * edited one. */
void find_conflicts(Numbers *tables, const Blueprint *blueprint, const Attempt *all,
                    const Attempt *attempts);
/* False, with a message in `error`, if a file cannot be read. */
bool add_diff(Text *out, const Run *run, const Attempt *all, Text *error);

#endif

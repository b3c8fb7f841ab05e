/* The planner sees only numbers. A special field gets a pool of its own beside the plan:
 *
 *   addresses   a list without repeats; the column holds positions in it
 *   text        one block of strings; the column holds offsets into it, and 0 for null
 *   written     an array in RAM, which takes the place of the column
 */
#ifndef CONSTPACK_SELECT_SIDE_POOLS_H
#define CONSTPACK_SELECT_SIDE_POOLS_H

#include "tool/select/candidate.h"

/* Gives a block of text, and in `values` where each string starts in it; 0 stands for NULL. The
 * strings keep their order, so that the offsets rise and are cheap to store. One that ends another
 * lies within that one. */
CpPool lay_out_strings(const char *const *strings, uint64_t *values, size_t count);

/* Replaces the field's `count` values by what the planner is to see, and keeps the rest. */
void add_side_pool(Candidate *candidate, const SpecialField *field, uint64_t *values, size_t count);
/* The flash that the side pools add to the table's bytes, less what they free. */
int64_t side_pool_growth(const Candidate *candidate);
/* Moves the side pools into the plan, which has been checked. */
void attach_side_pools(Candidate *candidate, CpPlan *plan, CpLayout *layout);
/* NULL for a column of constant numbers. */
const SidePool *side_pool_of(const Candidate *candidate, uint32_t column);

#endif

/* Which tables are offered to the planner together. */
#ifndef CONSTPACK_SELECT_GROUPING_H
#define CONSTPACK_SELECT_GROUPING_H

#include "tool/select/selection.h"

/* Adds the members of the family whose reads may be rewritten. Gives whether they can be laid end
 * to end as one table. */
bool list_encodable(const Selection *selection, const Family *family, Candidate *all);

/* Forms candidates and groups from the decisions as they now stand. A group that comes out as it
 * was keeps its plan. */
void form_groups(Selection *selection);

#endif

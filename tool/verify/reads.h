/* The planner checks that each recipe gives back its column. This checks the way there: from each
 * offset that a rewritten read or write can have, by the index that its new code computes, to the
 * bytes that the table had at that offset. */
#ifndef CONSTPACK_VERIFY_READS_H
#define CONSTPACK_VERIFY_READS_H

#include "tool/emit/change_set.h"

/* For an encoded change. Says what is wrong, or gives NULL. */
const char *check_reads(const ChangeSet *set, const Change *change);

#endif

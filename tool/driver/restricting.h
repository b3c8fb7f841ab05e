/* Turns what verification found into restrictions on tables. Each function gives the number of
 * restrictions that it made. */
#ifndef CONSTPACK_DRIVER_RESTRICTING_H
#define CONSTPACK_DRIVER_RESTRICTING_H

#include "tool/driver/job.h"

/* Tables that fail the second check. */
size_t restrict_mistyped(Job *job);
/* Tables that a verdict objects to. */
size_t restrict_objected(Job *job);
/* Measures the job's savings. Each change must pay for its code and its time. */
size_t restrict_losing(Job *job);
/* Tables whose packed form measured no smaller. */
size_t restrict_growing(Job *job);
/* In a diff, tables whose edits of a header do not suit all its includers. Fills `diff_edits`. */
size_t restrict_conflicting(Job *job);

#endif

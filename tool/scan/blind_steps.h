/* A pointer into a member array may come back from a number that lay over it. The solver does
 * not know it then, and so cannot follow it out of the array. This finds code that looks for other
 * members beside a pointer and names no struct. While any is live, no array is exposed alone. */
#ifndef CONSTPACK_SCAN_BLIND_STEPS_H
#define CONSTPACK_SCAN_BLIND_STEPS_H

#include "tool/scan/assignments.h"

/* Marks the present definition if it has such a step; see is_blind_step. */
void note_blind_steps(Scanner *scanner, const Assignments *assignments);

#endif

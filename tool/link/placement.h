/* What the plain image says of a unit's functions and arrays. A script may move a file to RAM or
 * put symbols around it, with no sign of that in the source. */
#ifndef CONSTPACK_LINK_PLACEMENT_H
#define CONSTPACK_LINK_PLACEMENT_H

#include "tool/link/survey.h"

/* Adds to the summary of the object's unit what is live, what may run while flash is busy, and what
 * can be found by its place. */
void note_placement(const Survey *survey, const LinkObject *object);

#endif

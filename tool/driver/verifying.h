/* Rewrites and verifies the units, each in a worker. */
#ifndef CONSTPACK_DRIVER_VERIFYING_H
#define CONSTPACK_DRIVER_VERIFYING_H

#include "tool/driver/job.h"

/* Brings every unit's rewrite up to date with the change set; one that already holds is not made
 * again. Gives the errors that stop the run, in whole lines, or NULL. */
const char *verify_units(Job *job, Arena *arena);
void rewrite_free(Rewrite *rewrite);

#endif

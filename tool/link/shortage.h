/* How many bytes an image that overflows asks of the packing (see tool/driver/fitting.h). */
#ifndef CONSTPACK_LINK_SHORTAGE_H
#define CONSTPACK_LINK_SHORTAGE_H

#include "tool/link/relink.h"

/* Sets `missing_bytes`, unless an earlier attempt has. False if --fit has nothing to do. */
bool note_shortage(PackOptions *options, const Survey *survey);
/* Raises it, and gives true, if the packed image still overflows and more could be saved.
 * `attempt` counts from 0. */
bool raise_shortage(PackOptions *options, const Program *program, const Relink *packed,
                    unsigned attempt);
/* The note on an image that --fit has packed. */
const char *describe_fit(const Survey *survey, const Report *report, Arena *arena);

#endif

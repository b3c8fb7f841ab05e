/* What the rest of a link does with the units' symbols. */
#ifndef CONSTPACK_LINK_OUTSIDE_H
#define CONSTPACK_LINK_OUTSIDE_H

#include "tool/link/survey.h"

/* Exposes each symbol that outside code, a script, a flag, the dynamic linker or a second image can
 * name. Nodes are linked by name, so the summary of any one unit can say it for all. */
void expose_to_outside(Summary *summary, const Survey *survey);

#endif

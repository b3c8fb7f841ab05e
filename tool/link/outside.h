/* What the rest of a link does with the units' symbols. */
#ifndef CONSTPACK_LINK_OUTSIDE_H
#define CONSTPACK_LINK_OUTSIDE_H

#include "tool/link/inputs.h"
#include "tool/summary/unit.h"

/* Exposes each symbol that outside code, a script, a flag or the dynamic linker can name. */
void expose_to_outside(Unit *units, size_t count, const LinkInputs *inputs, const Survey *survey,
                       const Script *script);

#endif

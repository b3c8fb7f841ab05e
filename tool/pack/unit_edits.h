/* The token edits that a blueprint asks of one file. */
#ifndef CONSTPACK_UNIT_EDITS_H
#define CONSTPACK_UNIT_EDITS_H

#include "tool/pack/blueprint.h"

/* `changes` are some or all of the unit's. The list comes out finished. */
void make_unit_edits(EditList *list, const Blueprint *blueprint, uint32_t unit,
                     const Numbers *changes);

#endif

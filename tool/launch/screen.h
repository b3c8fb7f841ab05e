/* Whether an object may hold tables worth packing, judged from its bytes alone. */
#ifndef CONSTPACK_LAUNCH_SCREEN_H
#define CONSTPACK_LAUNCH_SCREEN_H

#include "tool/object/object.h"

typedef enum {
    PROSPECT_NONE,  /* it has no tables to speak of */
    PROSPECT_NOISE, /* it has some, but only lossy merging could shrink them */
    PROSPECT_GOOD
} Prospect;

Prospect screen_object(const Object *object, bool counts_exported);
/* Why an object with no good prospect is passed over, with its largest data by name. */
const char *explain_screening(const Object *object, bool counts_exported, Arena *arena);

#endif

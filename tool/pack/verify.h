/* Plans and verifies until a plan holds. It ends, because every round restricts some table. */
#ifndef CONSTPACK_VERIFY_H
#define CONSTPACK_VERIFY_H

#include "tool/pack/workshop.h"

typedef struct {
    Blueprint blueprint;
    Attempt *attempts;      /* by unit */
    uint64_t *fingerprints; /* by unit: of the blueprint that its attempt was made from */
    Object *objects;        /* by unit: from its attempt */
    const Object **after;   /* by unit: that object, or the original's if it is unchanged */
    Attempt diff_edits;
} Verified;

/* False, with a message in `error`, if the run must stop. Either way, release `verified`. */
bool plan_and_verify(Verified *verified, Run *run, Text *error);
void verified_free(Verified *verified);

#endif

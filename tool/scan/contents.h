/* The bytes of each array, from the object that the user's compiler made. libclang's own values and
 * layouts are not to be trusted for another compiler. */
#ifndef CONSTPACK_SCAN_CONTENTS_H
#define CONSTPACK_SCAN_CONTENTS_H

#include "tool/source/preprocessed.h"
#include "tool/summary/unit.h"

enum { MAX_TABLE_BYTES = 64 << 20 };

/* Fills in the object's part of each Array, and pins those whose bytes cannot be taken. */
void read_contents(Summary *summary, const Unit *unit, const Object *object,
                   const Preprocessed *code);

#endif

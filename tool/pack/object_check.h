/* Checks a rewritten file's object against the plan. */
#ifndef CONSTPACK_OBJECT_CHECK_H
#define CONSTPACK_OBJECT_CHECK_H

#include "tool/pack/blueprint.h"

/* Gives what is wrong with it, or NULL. */
const char *check_object(const char *path, const Blueprint *blueprint, uint32_t unit,
                         const Numbers *changes, Arena *arena);

#endif

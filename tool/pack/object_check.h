/* Checks a rewritten file's object against the plan. */
#ifndef CONSTPACK_OBJECT_CHECK_H
#define CONSTPACK_OBJECT_CHECK_H

#include "tool/pack/blueprint.h"

typedef struct {
    const char *why; /* NULL if nothing is wrong */
    bool is_excused; /* the rewrite is right, but unwelcome */
} Failure;

Failure check_object(const char *path, const Blueprint *blueprint, uint32_t unit,
                     const Numbers *changes, Arena *arena);

#endif

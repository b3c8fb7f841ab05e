/* The object's relocations say who really refers to whom. The syntax only refines that. */
#ifndef CONSTPACK_SCAN_RELOCATIONS_H
#define CONSTPACK_SCAN_RELOCATIONS_H

#include "tool/summary/unit.h"

typedef struct {
    const char *name;
    const char
        *caller; /* if it is a function that only this other one refers to there; else NULL */
} UnexplainedTarget;

typedef VECTOR(UnexplainedTarget) UnexplainedTargets;

/* Adds the symbols that the object refers to from a place at which the syntax does not lead to
 * them, as asm does, or a call that the compiler made up. */
void find_unexplained_targets(const Unit *unit, UnexplainedTargets *targets);

#endif

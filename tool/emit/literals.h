/* The edits for a block of string literals. */
#ifndef CONSTPACK_EMIT_LITERALS_H
#define CONSTPACK_EMIT_LITERALS_H

#include "tool/emit/change_set.h"
#include "tool/source/edits.h"

/* Replaces each literal by a pointer to its text in the pool. */
void edit_literals(EditList *list, const ChangeSet *set, const Change *change);

#endif

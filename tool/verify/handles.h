/* The second check of handles, by types. It takes nothing from the pointer analysis but its result:
 * which tables are encoded, and which reads are rewritten. */
#ifndef CONSTPACK_VERIFY_HANDLES_H
#define CONSTPACK_VERIFY_HANDLES_H

#include "tool/emit/change_set.h"
#include "tool/source/source_edits.h"

typedef VECTOR(Objection) Objections;

/* Adds an objection for each change whose handles could be followed, or whose readers could be
 * given anything else. */
void check_handles(Objections *objections, const ChangeSet *set, Arena *arena);

#endif

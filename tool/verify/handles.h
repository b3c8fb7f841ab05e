/* The second check of handles. It trusts neither the solver nor the hazards, and checks the first
 * walk against a second (tool/scan/claims.h). docs/guarantees.md says what it covers. */
#ifndef CONSTPACK_VERIFY_HANDLES_H
#define CONSTPACK_VERIFY_HANDLES_H

#include "tool/emit/change_set.h"
#include "tool/source/source_edits.h"

typedef VECTOR(Objection) Objections;

/* Adds an objection for each change whose handles could be followed, whose readers could be given
 * anything else, or whose reads would not find the original bytes. */
void check_handles(Objections *objections, const ChangeSet *set, Arena *arena);

#endif

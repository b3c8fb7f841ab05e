/* The token edits that a change set asks of one file. */
#ifndef CONSTPACK_EMIT_TOKEN_EDITS_H
#define CONSTPACK_EMIT_TOKEN_EDITS_H

#include "tool/emit/change_set.h"
#include "tool/source/edits.h"

/* `changes` are some or all of the unit's. The list comes out finished.
 * Guards are for a diff. They use macros, so they cannot go into preprocessed code. */
void make_token_edits(EditList *list, const ChangeSet *set, uint32_t unit, const Numbers *changes,
                      bool adds_guards);

#endif

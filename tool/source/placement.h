/* Decides where in the source each group of token edits is made. In order of preference:
 *
 *   outside   in the text of a file, which includes just before or after a macro invocation
 *   spelled   in a macro's argument or body, if every image of those tokens needs the same edit
 *   expanded  the invocation is replaced by its expansion, and that is edited
 */
#ifndef CONSTPACK_SOURCE_PLACEMENT_H
#define CONSTPACK_SOURCE_PLACEMENT_H

#include "tool/source/edits.h"
#include "tool/source/trace.h"

typedef enum { PLACED_OUTSIDE, PLACED_SPELLED, PLACED_EXPANDED } Placement;

typedef struct {
    Placement *groups;
    bool *is_expanded; /* by invocation */
} Placements;

void place_edits(Placements *placements, const Trace *trace, const EditList *list);
void placements_free(Placements *placements);

/* The edits from `edit` on that start at its token, as an end pointer. */
const TokenEdit *end_of_token_edits(const EditList *list, const TokenEdit *edit);

#endif

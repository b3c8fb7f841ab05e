/* The checks on a link's result. They know nothing of the analysis, or of how the objects were
 * replaced: they see only what the linker did. Each gives the first difference, or NULL. */
#ifndef CONSTPACK_LINK_COMPARISON_H
#define CONSTPACK_LINK_COMPARISON_H

#include "tool/link/survey.h"

/* All that is loaded must be the same, at the same addresses. */
const char *compare_images(const Object *a, const Object *b, Arena *arena);

/* The differences that were planned. */
typedef struct {
    bool *is_changed; /* by origin of the plain link */
    bool changes_lto;
    bool may_add_traps; /* --check-reads may need `abort` */
} LinkPlan;

/* The same inputs in the same order, and each changed one read from its substitute. */
const char *compare_inputs(Survey *survey, const Trial *packed, const LinkPlan *plan, Arena *arena);

#endif

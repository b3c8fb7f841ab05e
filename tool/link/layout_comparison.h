#ifndef CONSTPACK_LINK_LAYOUT_COMPARISON_H
#define CONSTPACK_LINK_LAYOUT_COMPARISON_H

#include "tool/link/comparison.h"

/* The same winner for each symbol, and each section in its old output section and order. Gives the
 * first difference, or NULL. */
const char *compare_layouts(Survey *survey, const Layout *packed, const LinkPlan *plan,
                            Arena *arena);

#endif

/* The greedy superstring. */
#ifndef CONSTPACK_CORE_SUPERSTRING_GREEDY_H
#define CONSTPACK_CORE_SUPERSTRING_GREEDY_H

#include "core/superstring/strands.h"

/* Merges the roots, if `overlap` is set, and lays out the chains. Among equal overlaps the roots
 * that come first in the list win. Free the tour's stops. */
Tour cp_greedy_tour(const StrandSet *set, const StrandList *roots, bool overlap);

#endif

/* The search beyond greedy. */
#ifndef CONSTPACK_CORE_SUPERSTRING_IMPROVE_H
#define CONSTPACK_CORE_SUPERSTRING_IMPROVE_H

#include "core/superstring/strands.h"

/* Replaces the tour if a shorter one is found within the search's effort. */
void cp_improve_tour(const StrandSet *set, const StrandList *roots, const CpSearch *search,
                     Tour *tour);

#endif

/* The best order of a few roots. */
#ifndef CONSTPACK_CORE_SUPERSTRING_EXACT_H
#define CONSTPACK_CORE_SUPERSTRING_EXACT_H

#include "core/superstring/overlaps.h"

/* About how many steps cp_exact_tour takes for so many stops. */
uint64_t cp_exact_work(const StrandSet *set, size_t count);

/* Gives the tour's pieces their best order, directions and offsets, starting from offset 0. */
void cp_exact_tour(const Overlaps *index, Tour *tour);

#endif

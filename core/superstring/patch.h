/* Local search on a tour. */
#ifndef CONSTPACK_CORE_SUPERSTRING_PATCH_H
#define CONSTPACK_CORE_SUPERSTRING_PATCH_H

#include "core/superstring/overlaps.h"

typedef struct {
    uint32_t next, previous;
    uint32_t overlap;  /* with the next */
    uint32_t position; /* from 1, before any exchange; 0 if the strand is not in this tour */
} Seat;

/* Reorders the tour for about `work` steps at most, and lays it out from offset 0. `seats` is
 * zeroed room for one more than the strands; tours with no overlap between them can share it. */
void cp_patch_tour(const Overlaps *index, Tour *tour, Seat *seats, uint64_t work, uint64_t seed);

#endif

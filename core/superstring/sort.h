/* Sorting of strands, in time proportional to the bytes that tell them apart. */
#ifndef CONSTPACK_CORE_SUPERSTRING_SORT_H
#define CONSTPACK_CORE_SUPERSTRING_SORT_H

#include "core/superstring/strands.h"

typedef struct {
    uint64_t key;
    uint32_t value;
} Keyed;

/* By rising key. Items of equal key keep their order. */
void cp_sort_keyed(Keyed *items, size_t count);

/* In dictionary order of their bytes. Equal strands keep their order. */
void cp_sort_by_bytes(const StrandSet *set, StrandList *list);

#endif

/* The input sections that a linker's map lists, in the forms of GNU ld, gold, lld and mold. Lines
 * of other kinds are passed over here; layout.h checks that nothing was missed. */
#ifndef CONSTPACK_LINK_MAP_H
#define CONSTPACK_LINK_MAP_H

#include "core/support/text.h"

#include <stdint.h>

typedef struct {
    const char *output, *name;
    const char *file; /* NULL if the linker made it */
    uint64_t address, size;
} MapEntry;

typedef VECTOR(MapEntry) MapEntries;

typedef enum { MAP_UNKNOWN, MAP_OF_BFD, MAP_OF_GOLD, MAP_OF_LLD, MAP_OF_MOLD } MapForm;

/* Adds them in the order of the map. */
MapForm map_parse(const Text *map, MapEntries *entries, Arena *arena);

#endif

/* Where the pointers lie in each struct type. A pointer's own node counts as a type with one. */
#ifndef CONSTPACK_FLOW_LAYOUTS_H
#define CONSTPACK_FLOW_LAYOUTS_H

#include "tool/flow/graph.h"

/* So many bytes of an object, or of an array of such objects. */
typedef struct {
    uint32_t type;
    int64_t offset, bytes;
} Stretch;

typedef struct {
    int64_t position; /* from the start of a stretch; negative if it begins before that */
    uint32_t node;
} Slot;

typedef VECTOR(Slot) Slots;

typedef struct {
    VECTOR(Member) members; /* with the graph's nodes */
    Numbers units;          /* by member: the one that lists it */
    Adjacency by_type;
    uint32_t pointer_bytes;
} Layouts;

void layouts_build(Layouts *layouts, const Graph *graph);
void layouts_free(Layouts *layouts);

uint32_t size_of(const Layouts *layouts, uint32_t type);
/* Whether `inner` is the type itself, or lies in it at any depth: at `offset`, or anywhere. */
bool has_part_at(const Layouts *layouts, uint32_t type, int64_t offset, uint32_t inner);
bool has_part(const Layouts *layouts, uint32_t type, uint32_t inner);
/* Adds the pointers that overlap the stretch, in order. False if they are too many to list. */
bool list_slots(const Layouts *layouts, Stretch stretch, Slots *slots);

#endif

/* What reaches each node, forwards along the flows. No sets of tables are needed for that. */
#ifndef CONSTPACK_FLOW_SOURCES_H
#define CONSTPACK_FLOW_SOURCES_H

#include "tool/flow/graph.h"

/* What a node may hold. */
typedef enum {
    TRAIT_MIXED = 1 << 0,      /* a pointer to memory that is no table */
    TRAIT_UNKNOWN = 1 << 1,    /* one that may point to no variable of C at all */
    TRAIT_IN_PROGMEM = 1 << 2, /* a pointer into such a table */
    TRAIT_IN_DATA = 1 << 3,    /* a pointer into any other */
    TRAIT_IN_RAM = 1 << 4,     /* one into a table that is not const */
    TRAIT_IN_COPIES = 1 << 5,  /* one into a header's table, of which each file has its own */
    TRAIT_ON_STACK = 1 << 6,   /* one into an automatic table, of which each call has its own */
    TRAIT_DEVICE = 1 << 7      /* a fixed address, where the width of a store may matter */
} Trait;

#define NO_ARRAY UINT32_MAX
#define SEVERAL_ARRAYS (UINT32_MAX - 1)
#define SEVERAL_LAYOUTS UINT64_MAX

typedef struct {
    uint32_t table; /* the node of the one that reaches it, NO_ARRAY or SEVERAL_ARRAYS */
    unsigned traits;
    Shift shift;      /* all its offsets from the start of a table */
    uint64_t element; /* the type of the tables' elements; 0 if that differs */
    /* The compiler confirms the layout of a table's own type. This is any other struct by whose
     * size the pointer was moved, or 0. If it took a member of one, it is SEVERAL_LAYOUTS. */
    uint64_t layout;
    size_t family; /* equal for nodes and tables that share a pointer */
} Source;

/* By node. Release it with free. */
Source *find_sources(const Graph *graph);

#endif

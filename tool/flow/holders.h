/* What the fields of each struct variable point to. */
#ifndef CONSTPACK_FLOW_HOLDERS_H
#define CONSTPACK_FLOW_HOLDERS_H

#include "core/support/hash_map.h"
#include "tool/flow/graph.h"

/* One field of one variable. */
typedef struct {
    uint32_t field, holder;
} Cell;

/* A zeroed one is empty. */
typedef struct {
    VECTOR(Cell) cells;
    HashMap cell_numbers; /* 1 + the index */
    HashMap known;        /* each link below, so that none is made twice */
    Adjacency contents;   /* by cell: referents */
    Adjacency readers;    /* by cell: the nodes that get them */
    Adjacency written;    /* by node: the cells that get its referents */
    Adjacency accesses;   /* by node: the flows that read or write a field through it */
    Adjacency cells_of;   /* by field and by holder */
    bool *is_pooled;      /* by node: a field or holder whose cells are no longer kept apart */
} Holders;

typedef struct Solver Solver;

void holders_start(Solver *solver);
void holders_free(Holders *holders);

/* The node may point into that variable, or with NO_HOLDER into other memory. */
void apply_holder(Solver *solver, uint32_t node, uint32_t holder);
/* Hands a new referent of the node to the cells that the node is stored in. */
void store_referent(Solver *solver, uint32_t node, uint32_t referent);
/* From now on, all that the cells of this field or holder get can be read from any struct. */
void pool_cells(Solver *solver, uint32_t node);
/* A write through a pointer that points nowhere still counts. False if there is none left. */
bool apply_stray_writes(Solver *solver);

enum { NO_HOLDER };

#endif

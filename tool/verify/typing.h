/* The rules of assignment of all files, linked, with those added that pointers to pointers and to
 * functions imply. */
#ifndef CONSTPACK_VERIFY_TYPING_H
#define CONSTPACK_VERIFY_TYPING_H

#include "tool/flow/graph.h"

/* This one stands for all code and memory that cannot be seen. */
enum { OUTSIDE };

typedef struct {
    uint32_t unit, pointer;
    TokenRange tokens;
} TypedAccess;

typedef struct {
    uint32_t count;
    Numbers arrays;        /* by pointer: 1 + the graph's node of the array, or 0 */
    Adjacency assignments; /* by pointer: those that get its value */
    VECTOR(TypedAccess) accesses;
} Typing;

/* The graph says only which symbols are live, and which are named from outside. */
void typing_link(Typing *typing, const Graph *graph);
void typing_free(Typing *typing);

#endif

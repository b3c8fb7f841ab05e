/* --private-struct: the user vouches that the pointers in these structs are only used by name, in
 * the files analysed. They are then not exposed with their struct, nor by what lies over them. */
#ifndef CONSTPACK_FLOW_PRIVATE_FIELDS_H
#define CONSTPACK_FLOW_PRIVATE_FIELDS_H

#include "tool/flow/graph.h"

/* Names the struct of each field, and sets NODE_PRIVATE. What is exposed by now, as by code that is
 * not understood, stays so. */
void mark_private_fields(Graph *graph);

#endif

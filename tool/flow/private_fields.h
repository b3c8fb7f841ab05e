/* --private-struct: the user vouches that the pointers in these structs are only used by name, in
 * the files analysed. Each such field is then one node for all structs of its type, and is not
 * exposed with the memory that it lies in. */
#ifndef CONSTPACK_FLOW_PRIVATE_FIELDS_H
#define CONSTPACK_FLOW_PRIVATE_FIELDS_H

#include "tool/flow/graph.h"

/* Sets `is_private`, except where a field is known to be used in another way. */
void find_private_fields(Graph *graph);

#endif

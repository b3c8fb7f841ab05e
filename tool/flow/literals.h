/* The string literals of all files. The linker keeps one copy of those that are equal, but cannot
 * merge them with a table's block of text. */
#ifndef CONSTPACK_FLOW_LITERALS_H
#define CONSTPACK_FLOW_LITERALS_H

#include "core/support/name_map.h"
#include "tool/flow/graph.h"

typedef struct {
    const Graph *graph;
    NameMap units; /* a string -> the number of files that have it; filled when first asked */
} Literals;

/* For a string that one file is known to have. */
bool is_in_other_files(Literals *literals, const char *text);
void literals_free(Literals *literals);

#endif

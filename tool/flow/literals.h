/* The string literals of all files. The linker keeps one copy of those that are equal, but cannot
 * merge them with a table's block of text. */
#ifndef CONSTPACK_FLOW_LITERALS_H
#define CONSTPACK_FLOW_LITERALS_H

#include "core/support/name_map.h"
#include "tool/flow/hazards.h"
#include "tool/flow/solution.h"

/* Its last two fields are filled when first asked for. */
typedef struct {
    const Hazards *hazards;
    const Solution *solution;
    NameMap units;     /* a string -> the number of files that have it */
    bool *holds_known; /* by node */
} Literals;

/* Whether those bytes of the table may hold a literal that the program could tell from a copy of
 * it. */
bool holds_known_literal(Literals *literals, uint32_t table, Span field);
/* For a string that one file is known to have. */
bool is_in_other_files(Literals *literals, const char *text);
void literals_free(Literals *literals);

#endif

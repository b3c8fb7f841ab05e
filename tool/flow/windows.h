/* Pointers to members of a table's elements, as in `send(steps[i].payload)`. What they can reach is
 * stored as one more column, and a read finds its place there from the handle's byte offset. The
 * same goes for a view, which reads the whole table as another type. */
#ifndef CONSTPACK_FLOW_WINDOWS_H
#define CONSTPACK_FLOW_WINDOWS_H

#include "tool/flow/tables.h"

/* Where the values of a read lie in one table. */
typedef struct {
    uint32_t low;         /* bytes from the start of an element */
    MemberArrays members; /* the read's own, or the window as an array */
    bool is_through_member;
    uint32_t view_bytes; /* the size of an element, if the read takes it for another; else 0 */
} ReadShape;

/* offset / divisor is (offset * multiplier) >> shift. */
typedef struct {
    uint32_t multiplier, shift;
} Reciprocal;

/* Takes in a flow that takes the address of a member. */
void widen_window(Family *family, const Graph *graph, const GraphFlow *flow);
/* False if the read cannot reach the table. */
bool shape_of_read(const Family *family, const Table *table, const FoundRead *read,
                   ReadShape *shape);
/* Says why pointers to the table's members cannot be handles, or gives NULL. */
const char *check_windows(const Family *family, const Table *table);
/* For offsets below `limit`, in 32 bits. False if there is none. */
bool find_reciprocal(uint64_t divisor, uint64_t limit, Reciprocal *reciprocal);

#endif

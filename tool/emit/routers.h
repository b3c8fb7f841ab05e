/* Reads that must first find out where their pointer points: it may be a real address, or a handle
 * of a table of another change, or of a member. Each kind of such read in a family has a router. */
#ifndef CONSTPACK_EMIT_ROUTERS_H
#define CONSTPACK_EMIT_ROUTERS_H

#include "rewrite/router.h"
#include "tool/emit/change_set.h"
#include "tool/source/edits.h"

bool is_routed(const Change *change, const FoundRead *read);
/* Whether the read tests for a real address, when so many of its family's tables are encoded. */
bool is_tested(const Candidate *candidate, const FoundRead *read, size_t encoded_tables);
/* By family: the number of tables that these changes encode. Release it with free. */
size_t *count_encoded_tables(const ChangeSet *set, const Numbers *changes);
/* Equal for reads that can share a router. It is the key of ChangeSet.router_numbers. */
uint64_t router_key(const ChangeSet *set, const Change *change, const FoundRead *found);
/* How that read of the change finds its index from a handle. */
RouterBranch branch_for(const Change *change, size_t position);
/* Bytes from its family's first handle to the first that a test takes for no handle of the change.
 */
uint32_t handles_end(const ChangeSet *set, const Change *change);
const char *router_name(const ChangeSet *set, const Change *change, const FoundRead *read);

/* Adds the unit's routers, which must come after its readers. `changes` are some or all of its own.
 */
void add_routers(EditList *list, const ChangeSet *set, uint32_t unit, const Numbers *changes);

#endif

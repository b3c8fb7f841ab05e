/* Fields that are no constant numbers: those that hold addresses, and those that are written. A
 * table with any can only be encoded, and each such field must be a column of its own. */
#ifndef CONSTPACK_FLOW_SPECIAL_FIELDS_H
#define CONSTPACK_FLOW_SPECIAL_FIELDS_H

#include "tool/flow/literals.h"
#include "tool/flow/tables.h"

/* Fills in the table's special fields. Gives what keeps it from being encoded, if anything. */
Blocker find_special_fields(Table *table, const Family *family, const Graph *graph,
                            Literals *literals);
/* The one that starts at that bit of an element, or NULL. */
const SpecialField *special_field_at(const Table *table, uint32_t bit_offset);
/* The one that starts at that byte of the table, or NULL. */
const Address *address_at(const Table *table, uint64_t offset);
/* Whether its initializer must stay, for the compiler to take addresses from. */
bool keeps_initializer(const Table *table);

#endif

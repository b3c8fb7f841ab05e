/* Fields that are no constant numbers: those that hold addresses, and those that are written. A
 * table with any can only be encoded, and each such field must be a column of its own. */
#ifndef CONSTPACK_FLOW_SPECIAL_FIELDS_H
#define CONSTPACK_FLOW_SPECIAL_FIELDS_H

#include "tool/flow/literals.h"
#include "tool/flow/tables.h"

/* Fills in the table's special fields. Gives what keeps it from being encoded, if anything. */
Blocker find_special_fields(Table *table, const Family *family, const Graph *graph,
                            Literals *literals);
/* Whether the field has any of those bits of an element. */
bool field_overlaps(const SpecialField *field, uint64_t bit_offset, uint64_t bits);
/* Where in the table the field's value with that index lies, in bytes. */
uint64_t field_offset(const Table *table, const SpecialField *field, uint64_t index);
/* The one that has that bit of an element, or NULL. */
const SpecialField *special_field_at(const Table *table, uint32_t bit_offset);
/* The one that starts at that byte of the table, or NULL. */
const Address *address_at(const Table *table, uint64_t offset);
/* Whether its initializer must stay, for the compiler to take addresses from. */
bool keeps_initializer(const Table *table);

#endif

/* The places of one field in a table. A field inside member arrays has several in each element. */
#ifndef CONSTPACK_SUMMARY_SLOTS_H
#define CONSTPACK_SUMMARY_SLOTS_H

#include "tool/summary/summary.h"

uint64_t values_per_element(const MemberArrays *members);
/* Bytes from a column's first value to this one, in a table whose elements are `period` long. */
uint64_t slot_offset(const MemberArrays *members, uint64_t period, uint64_t index);
/* Whether any slot of a field that starts at `first` shares a bit with the others given. All count
 * in bits from the start of an element. */
bool slots_overlap(const MemberArrays *members, Leaf first, uint64_t bit_offset, uint64_t bits);

/* How C names these bits of an element, such as ".a[2].b". NULL in a union, since the compiler
 * gives only the member that was set. */
const char *path_to_bits(const Summary *summary, const Array *array, uint64_t bit_offset,
                         uint64_t bits, Arena *arena);

#endif

/* To get from a member array to the rest of its struct, code must know how far that is. This finds
 * the structs of which it does. docs/guarantees.md lists the signs. */
#ifndef CONSTPACK_SCAN_MEASURES_H
#define CONSTPACK_SCAN_MEASURES_H

#include "tool/scan/assignments.h"

/* It stands for all member arrays of that struct type, in all files. */
NodeId arrays_node(Scanner *scanner, CXType record);
/* Gives ARRAYS_RUN_ON and ARRAYS_LEAD_BACK to those nodes, by the signs in this tree. */
void note_measures(Scanner *scanner, const Assignments *assignments, Syntax *syntax);
/* The elements by which ++, --, += or -= moves a pointer, if that may be meant to take it out of
 * its array; else 0. */
int64_t known_move(Scanner *scanner, Syntax *update);
/* Whether it is a struct or union that ends with an array too long to be a mere stand-in. */
bool ends_with_long_array(CXType type);
/* Whether code that has this member array may reach other members, and never name their struct: it
 * starts the struct, stands for a longer union, or follows a header, as in `(struct head *)p - 1`.
 */
bool leads_to_neighbours(const Scanner *scanner, CXCursor array);

#endif

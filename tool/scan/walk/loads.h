/* Reads of memory that may be a table's, and what a reader must return for them. */
#ifndef CONSTPACK_SCAN_WALK_LOADS_H
#define CONSTPACK_SCAN_WALK_LOADS_H

#include "tool/scan/walk/places.h"

bool is_in_loop(const Syntax *syntax);
bool is_partly_in_system_header(const Preprocessed *code, TokenRange tokens);
/* As an extension, compilers fold `t[1]` where C wants a constant. */
bool must_fold(Scanner *scanner, const Syntax *read);

/* Records that the expression `at` reads `place`. */
void note_read(Scanner *scanner, const Place *place, const Syntax *at);
/* `write` is the assignment or update, whose first operand is the place. */
void note_write(Scanner *scanner, const Place *place, const Syntax *write);
/* If the expression is an expansion of avr-libc's pgm_read_*, gives the pointer that it reads. */
Syntax *progmem_address(const Scanner *scanner, Syntax *expression);
/* Walks the expression and returns true if it is an expansion of avr-libc's pgm_read_*. */
bool walk_progmem_read(Scanner *scanner, Syntax *expression);
/* For a number that is to become a pointer. If it is only a load of that pointer's bits, as
 * pgm_read_ptr is, walks it and gives the pointer. Else NO_POINTER, with nothing walked. */
NodeId load_number_as_pointer(Scanner *scanner, Syntax *number);

#endif

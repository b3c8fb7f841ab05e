/* What the functions of the C library do with their arguments. */
#ifndef CONSTPACK_SCAN_KNOWN_FUNCTIONS_H
#define CONSTPACK_SCAN_KNOWN_FUNCTIONS_H

#include "tool/scan/walk/scanner.h"

/* Its roles have one letter for each argument:
 *   r  read, as many bytes as the third argument says     s  read as a string
 *   n  read as a string, but no more bytes than that      a  read, any amount
 *   f  a printf format, with what follows
 *   w  written                                            z  filled with one byte, or freed
 *   d  the destination of a copy                          c  its source
 *   -  anything else, which escapes; also %p, since scanf can read that back
 * A capital means that the result points into it. A `+` at the end means that it may be a new
 * block. A `>` means that the library may hand what it reads to the driver of a stream. bsearch is
 * like no other, and has a `?`. */
typedef struct {
    const char *roles;  /* NULL if the function is not known, or may be the program's own */
    const char *symbol; /* that the plain function has, without `__builtin_` or `_chk` */
    Loop loop;
    Fortification fortification; /* of a loop that writes */
    bool reads_progmem;          /* it is one of avr-libc's, with _P */
} LibraryFunction;

LibraryFunction find_library_function(Scanner *scanner, CXCursor function);
/* The roles of the arguments after a printf format; none unless it is a literal. */
const char *roles_after_format(Scanner *scanner, Syntax *format);
/* Whether a call of that function may appear where the source has none. */
bool is_called_by_compiler(const char *name);
/* Whether a vector table may name it. */
bool looks_like_handler(CXCursor function, const char *name);

#endif

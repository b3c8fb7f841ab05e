/* Which variables are tables besides the static arrays. docs/tables.md gives the rules. */
#ifndef CONSTPACK_SCAN_KINDS_H
#define CONSTPACK_SCAN_KINDS_H

#include "tool/scan/attributes.h"

/* Less than this seldom pays for a reader, and each such table costs the scan a compile. */
enum { LEAST_MEMBER_BYTES = 64, LEAST_AUTOMATIC_BYTES = 32 };

typedef enum {
    NOT_PROGMEM,
    PLAIN_PROGMEM,
    PROGMEM_APART /* in a section of its own, which a linker script may single out */
} ProgmemMeaning;

/* Whether a static variable of this type is a table of one row. It may be one if the type is
 * incomplete, since another file has the definition. */
bool may_be_lone_table(CXType type);
/* Whether the variable is an automatic array that `static` would give the same values. */
bool is_constant_automatic(const Preprocessed *code, const Syntax *variable);
/* Whether the attribute puts a variable of that type in AVR's program memory, by name or as a
 * section. Addresses in a section may be found by its bounds, so it must hold none. */
ProgmemMeaning progmem_meaning(const Preprocessed *code, const Attribute *attribute, CXType type);
/* Whether its type is a function's own typedef, which would be unused without it. */
bool uses_local_typedef(const Syntax *variable);

#endif

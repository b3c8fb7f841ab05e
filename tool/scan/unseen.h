/* What a file's object and flags tell of code that was not analysed: a system header's inline
 * function, asm, a call that the compiler made up, a wrapper, or the whole file. */
#ifndef CONSTPACK_SCAN_UNSEEN_H
#define CONSTPACK_SCAN_UNSEEN_H

#include "tool/summary/unit.h"

/* Notes that such code names the exported symbol. */
void expose_symbol(Summary *summary, const char *name);
/* Notes that such code may also run in its stead. */
void replace_symbol(Summary *summary, const char *name);
/* Does either for each symbol and reference of the unit's object that its summary does not explain.
 */
void expose_unseen_symbols(Unit *unit);

typedef enum {
    MARK_LIVE = 1 << 0,
    MARK_EXPOSED = 1 << 1,
    MARK_PLACED = 1 << 2,    /* a function that may run while flash is busy */
    MARK_NOT_PLACED = 1 << 3 /* one that does not, whatever its section is called */
} SymbolMark;

/* Applies marks, by name, to the functions and variables of one file, static ones too. */
void mark_own_symbols(Summary *summary, const NameMap *marks);
void restrict_array(Summary *summary, const Array *array, UseKind kind, const char *why);

#endif

/* What a file's object and flags tell of code that was not analysed: a system header's inline
 * function, asm, a call that the compiler made up, a wrapper, or the whole file. */
#ifndef CONSTPACK_SCAN_UNSEEN_H
#define CONSTPACK_SCAN_UNSEEN_H

#include "tool/summary/unit.h"

/* Notes that such code names the exported symbol. */
void expose_symbol(Summary *summary, const char *name);
/* Notes that such code may also run in its stead. */
void replace_symbol(Summary *summary, const char *name);
/* Does either for each symbol of the unit's object that its summary does not explain. */
void expose_unseen_symbols(Unit *unit);

#endif

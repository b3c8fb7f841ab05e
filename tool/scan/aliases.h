/* Functions that are weak, or another name of a function in the same file. Which body runs under
 * such a name is known only at the link (tool/link/winners.h). */
#ifndef CONSTPACK_SCAN_ALIASES_H
#define CONSTPACK_SCAN_ALIASES_H

#include "tool/scan/walk/scanner.h"

/* False unless this declaration alone has an attribute `alias` with a plain name. */
bool note_alias(Scanner *scanner, CXCursor function, NodeId symbol);
/* After the walk: reads `#pragma weak`, and gives each alias a body that calls its target. What it
 * does not understand stays unexplained. */
void define_aliases(Scanner *scanner);

#endif

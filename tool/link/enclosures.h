/* A second way to find data that a script singles out, which does not read the script: the symbols
 * that no input defines cut each output section into stretches, and ordinary data lies in just one.
 */
#ifndef CONSTPACK_LINK_ENCLOSURES_H
#define CONSTPACK_LINK_ENCLOSURES_H

#include "tool/link/layout.h"

/* Marks as taken by name each piece of data outside the stretch that has most of its family. */
void find_enclosed_pieces(Layout *layout, const LinkInputs *inputs);

#endif

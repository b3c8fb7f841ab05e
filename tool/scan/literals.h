/* The uses of string literals, for tool/select/literal_blocks.h. */
#ifndef CONSTPACK_SCAN_LITERALS_H
#define CONSTPACK_SCAN_LITERALS_H

#include "tool/object/object.h"
#include "tool/scan/walk/scanner.h"

/* Records the use, and gives the literal's node. */
NodeId note_literal(Scanner *scanner, const Syntax *syntax);
/* Finds each literal's text in the object. Forgets them all if the compiler pads no string. */
void find_literals(Summary *summary, const Object *object, const Preprocessed *code,
                   const Words *flags);

#endif

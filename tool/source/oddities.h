/* Preprocessed text that does not stand for the whole program, or that our lexer would misread. */
#ifndef CONSTPACK_SOURCE_ODDITIES_H
#define CONSTPACK_SOURCE_ODDITIES_H

#include "tool/source/preprocessed.h"

/* Gives the reason to pass the file through, or NULL. */
const char *find_oddity(const Preprocessed *code);

/* Whether the pragma only steers messages or arithmetic, and so names nothing. */
bool pragma_is_inert(Spelling pragma);

#endif

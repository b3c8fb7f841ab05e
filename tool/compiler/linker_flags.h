/* The words that a compiler's command passes on to the linker. */
#ifndef CONSTPACK_COMPILER_LINKER_FLAGS_H
#define CONSTPACK_COMPILER_LINKER_FLAGS_H

#include "core/support/text.h"

/* Adds those of `-Wl,a,b`, or the `next` word after -Xlinker. */
void add_linker_words(Words *words, const char *word, const char *next, Arena *arena);
/* Adds each run of the characters that a symbol can have. */
void add_symbol_words(Words *symbols, const char *text, Arena *arena);
/* Adds the symbols whose references --wrap or --defsym sends elsewhere, and where they go. */
void find_redirected_symbols(const Words *words, Arena *arena, Words *symbols);

#endif

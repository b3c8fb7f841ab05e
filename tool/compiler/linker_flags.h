/* The words that a compiler's command passes on to the linker. */
#ifndef CONSTPACK_COMPILER_LINKER_FLAGS_H
#define CONSTPACK_COMPILER_LINKER_FLAGS_H

#include "core/support/text.h"

/* Adds those of `-Wl,a,b`, or the `next` word after -Xlinker. */
void add_linker_words(Words *words, const char *word, const char *next, Arena *arena);
/* Whether the word is one of these long options, with one dash or two, and with or without a value.
 * A name may be cut short after its `|`, as GNU's linker allows: "gc-s|ections". */
bool is_linker_option(const char *word, const char *names);
/* Whether any word is. */
bool has_linker_option(const Words *words, const char *names);
/* Adds the value of each such option, given as -NAME=VALUE or -NAME VALUE. */
void find_linker_values(const Words *words, const char *names, Words *values);
/* If the words from `*position` name the linker's output, gives it and moves to the last of them.
 */
const char *linker_output_at(const Words *words, size_t *position);
/* Adds each run of the characters that a symbol can have. */
void add_symbol_words(Words *symbols, const char *text, Arena *arena);
/* Adds the symbols whose references --wrap or --defsym sends elsewhere, and where they go. */
void find_redirected_symbols(const Words *words, Arena *arena, Words *symbols);

#endif

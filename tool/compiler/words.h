/* From command text and @FILEs to words. */
#ifndef CONSTPACK_COMPILER_WORDS_H
#define CONSTPACK_COMPILER_WORDS_H

#include "core/support/text.h"

typedef enum {
    QUOTING_SHELL,        /* as sh, without any expansion */
    QUOTING_DATABASE,     /* the same, but an apostrophe is an ordinary character */
    QUOTING_RESPONSE_FILE /* as gcc: a backslash escapes anything, even within quotes */
} Quoting;

/* Adds the words of `text`. False if a quote is left open. */
bool words_split(const char *text, Quoting quoting, Arena *arena, Words *words);

void split_lines(const Text *text, Words *lines, Arena *arena);

/* Adds the word as a line of a response file. */
void add_response_word(Text *text, const char *word);

/* Adds `word`; or for @FILE, sought in `directory`, the words that it holds, expanded in turn.
 * NULL on success, else a message that names the file. */
const char *words_expand(const char *word, const char *directory, Arena *arena, Words *words);

#endif

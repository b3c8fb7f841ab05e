/* Growable text. It may hold NULs, and is always followed by one. A zeroed Text is empty. */
#ifndef CONSTPACK_CORE_SUPPORT_TEXT_H
#define CONSTPACK_CORE_SUPPORT_TEXT_H

#include "core/support/vector.h"

#include <stdbool.h>

typedef VECTOR(char) Text;
/* A list of borrowed strings. */
typedef VECTOR(const char *) Words;

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

void text_append(Text *text, const void *bytes, size_t size);
void text_add(Text *text, const char *string);
void text_printf(Text *text, const char *format, ...) PRINTF_LIKE(2);
/* Replaces each `part`, which must not be empty. */
void text_replace(Text *text, const char *part, const char *replacement);
/* The contents as a string; valid until the text changes. */
const char *text_string(const Text *text);
/* Moves the contents into the arena and empties the text. */
char *text_finish(Text *text, Arena *arena);

/* Adds `string` as a C string literal, quotes included. */
void text_add_c_string(Text *text, const char *string);
/* Adds `string` so that it can neither end nor break the C comment around it. */
void text_add_in_comment(Text *text, const char *string);

char *arena_string(Arena *arena, const char *string);
char *arena_printf(Arena *arena, const char *format, ...) PRINTF_LIKE(2);

bool starts_with(const char *string, const char *prefix);
bool starts_with_any(const char *string, const char *const *prefixes, size_t count);
bool ends_with(const char *string, const char *suffix);
/* Whether the `size` bytes at `word` are one of the space-separated words of `list`. */
bool is_listed(const char *list, const char *word, size_t size);

void words_add_all(Words *words, const Words *more);
void words_sort(Words *words);

#endif

#include "tool/compiler/linker_flags.h"

#include <string.h>

void add_linker_words(Words *words, const char *word, const char *next, Arena *arena)
{
    if (next) {
        PUSH(*words, next);
        return;
    }
    for (const char *at = strchr(word, ','); at; at = strchr(at + 1, ','))
        PUSH(*words, cp_arena_copy(arena, at + 1, strcspn(at + 1, ",")));
}

void add_symbol_words(Words *symbols, const char *text, Arena *arena)
{
    static const char letters[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_$";
    while (*(text += strcspn(text, letters))) {
        size_t size = strspn(text, letters);
        PUSH(*symbols, cp_arena_copy(arena, text, size));
        text += size;
    }
}

static bool abbreviates(const char *given, size_t size, const char *name, size_t name_size)
{
    size_t least = LESSER(strcspn(name, "|"), name_size);
    if (size < least || memcmp(given, name, least) != 0)
        return false;
    return size == least ||
           (size < name_size && memcmp(given + least, name + least + 1, size - least) == 0);
}

bool is_linker_option(const char *word, const char *names)
{
    const char *given = word + strspn(word, "-");
    for (const char *name = names; given != word && *name; name += strspn(name, " ")) {
        size_t size = strcspn(name, " ");
        if (abbreviates(given, strcspn(given, "="), name, size))
            return true;
        name += size;
    }
    return false;
}

bool has_linker_option(const Words *words, const char *names)
{
    EACH(word, *words)
        if (is_linker_option(*word, names))
            return true;
    return false;
}

void find_linker_values(const Words *words, const char *names, Words *values)
{
    for (size_t i = 0; i < words->count; i++) {
        if (!is_linker_option(words->items[i], names))
            continue;
        if (strchr(words->items[i], '='))
            PUSH(*values, strchr(words->items[i], '=') + 1);
        else if (i + 1 < words->count)
            PUSH(*values, words->items[++i]);
    }
}

const char *linker_output_at(const Words *words, size_t *position)
{
    const char *word = words->items[*position];
    if (is_listed("-o --output", word, strlen(word)))
        return *position + 1 < words->count ? words->items[++*position] : NULL;
    if (starts_with(word, "--output="))
        return strchr(word, '=') + 1;
    return starts_with(word, "-o") ? word + 2 : NULL;
}

void find_redirected_symbols(const Words *words, Arena *arena, Words *symbols)
{
    Words values = {0};
    find_linker_values(words, "wr|ap defs|ym", &values);
    EACH(value, values)
        add_symbol_words(symbols, *value, arena);
    RELEASE(values);
}

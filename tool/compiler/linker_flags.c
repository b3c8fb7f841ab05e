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

void find_redirected_symbols(const Words *words, Arena *arena, Words *symbols)
{
    for (size_t i = 0; i < words->count; i++) {
        const char *name = words->items[i] + strspn(words->items[i], "-");
        size_t size = strcspn(name, "=");
        if (name == words->items[i] || !is_listed("wrap defsym", name, size))
            continue;
        if (name[size])
            add_symbol_words(symbols, name + size, arena);
        else if (i + 1 < words->count)
            add_symbol_words(symbols, words->items[++i], arena);
    }
}

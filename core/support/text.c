#include "core/support/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void text_append(Text *text, const void *bytes, size_t size)
{
    RESERVE(*text, text->count + size + 1);
    if (size)
        memcpy(text->items + text->count, bytes, size);
    text->count += size;
    text->items[text->count] = '\0';
}

void text_add(Text *text, const char *string)
{
    text_append(text, string, strlen(string));
}

static void add_formatted(Text *text, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    RESERVE(*text, text->count + 64);
    size_t room = text->capacity - text->count;
    size_t size = (size_t)vsnprintf(text->items + text->count, room, format, arguments);
    if (size >= room) {
        RESERVE(*text, text->count + size + 1);
        vsnprintf(text->items + text->count, size + 1, format, again);
    }
    text->count += size;
    va_end(again);
}

void text_printf(Text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_formatted(text, format, arguments);
    va_end(arguments);
}

void text_replace(Text *text, const char *part, const char *replacement)
{
    assert(*part);
    const char *at = text_string(text), *end = at + text->count;
    Text result = {0};
    for (const char *found; (found = memmem(at, (size_t)(end - at), part, strlen(part)));) {
        text_append(&result, at, (size_t)(found - at));
        text_add(&result, replacement);
        at = found + strlen(part);
    }
    text_append(&result, at, (size_t)(end - at));
    RELEASE(*text);
    *text = result;
}

const char *text_string(const Text *text)
{
    return text->count ? text->items : "";
}

char *text_finish(Text *text, Arena *arena)
{
    char *copy = cp_arena_copy(arena, text->items, text->count);
    RELEASE(*text);
    return copy;
}

void text_add_c_string(Text *text, const char *string)
{
    text_add(text, "\"");
    for (const char *at = string; *at; at++) {
        unsigned char byte = (unsigned char)*at;
        bool starts_trigraph = byte == '?' && at > string && at[-1] == '?';
        if (byte == '"' || byte == '\\' || starts_trigraph)
            text_printf(text, "\\%c", byte);
        else if (byte < ' ' || byte > '~')
            text_printf(text, "\\%03o", byte);
        else
            text_append(text, at, 1);
    }
    text_add(text, "\"");
}

void text_add_in_comment(Text *text, const char *string)
{
    for (const char *at = string; *at; at++) {
        bool is_plain = *at >= ' ' && *at <= '~' && !strchr("*?\\", *at);
        text_append(text, is_plain ? at : "_", 1);
    }
}

char *arena_string(Arena *arena, const char *string)
{
    return cp_arena_copy(arena, string, strlen(string));
}

char *arena_printf(Arena *arena, const char *format, ...)
{
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    add_formatted(&text, format, arguments);
    va_end(arguments);
    return text_finish(&text, arena);
}

bool starts_with(const char *string, const char *prefix)
{
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

bool starts_with_any(const char *string, const char *const *prefixes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (starts_with(string, prefixes[i]))
            return true;
    return false;
}

bool ends_with(const char *string, const char *suffix)
{
    size_t size = strlen(string), wanted = strlen(suffix);
    return size >= wanted && strcmp(string + size - wanted, suffix) == 0;
}

bool is_listed(const char *list, const char *word, size_t size)
{
    /* Most words start with a byte that no listed name does. */
    for (const char *at = list; size && *word && (at = strchr(at, *word)); at++)
        if ((at == list || at[-1] == ' ') && strncmp(at, word, size) == 0 &&
            strcspn(at, " ") == size)
            return true;
    return false;
}

void words_add_all(Words *words, const Words *more)
{
    EACH(word, *more)
        PUSH(*words, *word);
}

static int by_spelling(const void *left, const void *right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

void words_sort(Words *words)
{
    SORT(*words, by_spelling);
}

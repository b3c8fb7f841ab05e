#include "tool/compiler/words.h"

#include "core/support/encoding.h"
#include "tool/system/files.h"

#include <errno.h>
#include <string.h>

enum { MAX_NESTING = 32 };

static const char blanks[] = " \t\n\r\f\v";

static bool is_escape(const char *at, char quote, Quoting quoting)
{
    if (at[0] != '\\' || !at[1])
        return false;
    if (quoting == QUOTING_RESPONSE_FILE || !quote)
        return true;
    return quote == '"' && strchr("\"\\$`", at[1]);
}

/* Gives the end of the word, or NULL if a quote is left open. */
static const char *read_word(const char *at, Quoting quoting, Text *word)
{
    char quote = '\0';
    for (; *at && (quote || !strchr(blanks, *at)); at++) {
        if (is_escape(at, quote, quoting))
            text_append(word, ++at, 1);
        else if (*at == quote)
            quote = '\0';
        else if (!quote && (*at == '"' || (*at == '\'' && quoting != QUOTING_DATABASE)))
            quote = *at;
        else
            text_append(word, at, 1);
    }
    return quote ? NULL : at;
}

bool words_split(const char *text, Quoting quoting, Arena *arena, Words *words)
{
    while (text && *(text += strspn(text, blanks))) {
        Text word = {0};
        text = read_word(text, quoting, &word);
        PUSH(*words, text_finish(&word, arena));
    }
    return text != NULL;
}

static const char *read_words(const char *path, Arena *arena, Words *words)
{

    Text contents = {0};
    const char *cause = file_read(path, &contents) ? NULL : strerror(errno);
    const char *text = text_string(&contents);
    if (!cause && (wide_encoding_of(text, contents.count) || strlen(text) != contents.count))
        cause = "it holds NUL bytes (is it UTF-16?)";
    text += byte_order_mark_size(text, contents.count);
    if (!cause && !words_split(text, QUOTING_RESPONSE_FILE, arena, words))
        cause = "a quote is left open";
    RELEASE(contents);
    return cause;
}

static const char *expand(const char *word, const char *directory, unsigned depth, Arena *arena,
                          Words *words)
{
    if (word[0] != '@') {
        PUSH(*words, word);
        return NULL;
    }
    Words held = {0};
    const char *cause = depth == MAX_NESTING
                            ? "it includes itself"
                            : read_words(path_join(arena, directory, word + 1), arena, &held);
    const char *error = cause ? arena_printf(arena, "cannot read %s: %s", word, cause) : NULL;
    for (size_t i = 0; i < held.count && !error; i++)
        error = expand(held.items[i], directory, depth + 1, arena, words);
    RELEASE(held);
    return error;
}

const char *words_expand(const char *word, const char *directory, Arena *arena, Words *words)
{
    return expand(word, directory, 0, arena, words);
}

void add_response_word(Text *text, const char *word)
{
    text_add(text, "\"");
    for (const char *at = word; *at; at++)
        text_printf(text, "%s%c", strchr("\"\\", *at) ? "\\" : "", *at);
    text_add(text, "\"\n");
}

void split_lines(const Text *text, Words *lines, Arena *arena)
{
    for (const char *at = text_string(text); *at; at += *at == '\n') {
        size_t size = strcspn(at, "\n");
        PUSH(*lines, cp_arena_copy(arena, at, size));
        at += size;
    }
}

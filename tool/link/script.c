#include "tool/link/script.h"

#include "core/support/encoding.h"
#include "tool/compiler/linker_flags.h"
#include "tool/system/files.h"

#include <fnmatch.h>
#include <string.h>

static const char blanks[] = " \t\r\n,;={}", word_ends[] = " \t\r\n,;={}()\"";

static const char *after_comment(const char *at)
{
    if (*at == '#')
        return at + strcspn(at, "\n");
    const char *end = starts_with(at, "/*") ? strstr(at + 2, "*/") : NULL;
    return end ? end + 2 : at;
}

/* A slash and a star within a word may be part of a path, or start a comment. It is taken for the
 * former, and a quote ends with its line, so that no mistake about a comment can hide what follows
 * it. */
static void split_words(Script *script, const char *at, Words *words)
{
    while (*(at += strspn(at, blanks))) {
        if (after_comment(at) != at) {
            at = after_comment(at);
            continue;
        }
        bool is_quoted = *at == '"' && at[1 + strcspn(at + 1, "\"\n")] == '"';
        at += is_quoted;
        size_t size = is_quoted ? strcspn(at, "\"") : GREATER(strcspn(at, word_ends), 1);
        PUSH(*words, cp_arena_copy(&script->arena, at, size));
        at += size + is_quoted;
    }
}

static bool is_word(const Words *words, size_t at, const char *text)
{
    return at < words->count && strcmp(words->items[at], text) == 0;
}

static bool is_keyword(const char *word)
{
    return !word[strspn(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_")];
}

static bool looks_like_file(const char *word)
{
    return (*word != '.' && strpbrk(word, "./")) || starts_with(word, "./") ||
           starts_with(word, "../") || starts_with(word, "-l") || (strchr(word, '*') && word[1]);
}

/* It may be an expression instead, as in `2 * (end - start)` or `table+4*16`. */
static void add_possible_symbols(Script *script, const char *word)
{
    if (!strchr(word, '.') || strpbrk(word, "+<>|&~") || starts_with(word, ".-") ||
        strstr(word, "/*"))
        add_symbol_words(&script->symbols, word, &script->arena);
}

/* The word after the bracket that closes the one at `open`. One that stays open is a word of some
 * comment, and encloses nothing. */
static size_t after_brackets(const Words *words, size_t open)
{
    size_t depth = 0, at = open;
    do
        depth += is_word(words, at, "(") - is_word(words, at, ")");
    while (++at < words->count && depth);
    return depth ? open + 1 : at;
}

static bool is_pattern_keyword(const char *word)
{
    return starts_with(word, "SORT") || starts_with(word, "SHF_") || starts_with(word, "!SHF_") ||
           is_listed("( ) & EXCLUDE_FILE INPUT_SECTION_FLAGS KEEP REVERSE", word, strlen(word));
}

/* The first word that is no keyword is the file, and all others are sections. A file that is
 * excluded is singled out too, by a pattern of its own. */
static void add_pattern(Script *script, const Words *words, size_t at, size_t end, bool is_kept)
{
    InputPattern pattern = {.is_kept = is_kept};
    Words excluded = {0};
    for (size_t excluded_until = 0; at < end; at++) {
        const char *word = words->items[at];
        if (strcmp(word, "EXCLUDE_FILE") == 0)
            excluded_until = after_brackets(words, at + 1);
        if (is_pattern_keyword(word))
            continue;
        if (at < excluded_until)
            PUSH(excluded, word);
        else if (!pattern.file)
            pattern.file = word;
        else
            PUSH(pattern.sections, word);
        add_possible_symbols(script, word);
    }
    EACH(file, excluded) {
        PUSH(script->patterns, (InputPattern){.file = *file});
        words_add_all(&LAST(script->patterns).sections, &pattern.sections);
    }
    if (pattern.file)
        PUSH(script->patterns, pattern);
    RELEASE(excluded);
}

/* If the words from `at` only name files to read or write, gives the one after them; else `at`. */
static size_t read_command(Script *script, const Words *words, size_t at)
{
    const char *word = words->items[at];
    if (strcmp(word, "INCLUDE") == 0 && at + 1 < words->count) {
        PUSH(script->included, words->items[at + 1]);
        return at + 2;
    }
    if (!is_word(words, at + 1, "(") ||
        !is_listed("ASSERT GROUP INPUT OUTPUT SEARCH_DIR STARTUP", word, strlen(word)))
        return at;
    size_t end = after_brackets(words, at + 1);
    if (strcmp(word, "ASSERT") == 0) {
        if (end > at + 3 && *words->items[end - 2])
            PUSH(script->assertions, words->items[end - 2]);
        return at;
    }
    script->names_output |= strcmp(word, "OUTPUT") == 0;
    for (size_t i = at + 2; i + 1 < end; i++)
        PUSH(*(strcmp(word, "SEARCH_DIR") == 0 ? &script->folders : &script->inputs),
             words->items[i]);
    return end;
}

/* Gives the word after those that it has read. */
static size_t read_statement(Script *script, const Words *words, size_t at)
{
    const char *word = words->items[at];
    bool has_list = is_word(words, at + 1, "("), is_kept = strcmp(word, "KEEP") == 0;
    bool is_sorted = has_list && starts_with(word, "SORT");
    bool is_pattern = is_kept || is_sorted || looks_like_file(word) ||
                      (has_list && !is_keyword(word) && !strchr("()", *word));
    size_t end = has_list && is_pattern ? after_brackets(words, at + 1) : at + 1;
    if (is_sorted && is_word(words, end, "("))
        end = after_brackets(words, end);
    if (is_pattern)
        add_pattern(script, words, at, end, is_kept);
    else if (!has_list)
        add_possible_symbols(script, word);
    return end;
}

void script_parse(Script *script, const char *text)
{
    Words words = {0};
    split_words(script, text + byte_order_mark_size(text, strlen(text)), &words);
    for (size_t at = 0; at < words.count;) {
        size_t next = read_command(script, &words, at);
        at = next > at ? next : read_statement(script, &words, at);
    }
    RELEASE(words);
}

void script_free(Script *script)
{
    EACH(pattern, script->patterns)
        RELEASE(pattern->sections);
    RELEASE(script->patterns);
    RELEASE(script->symbols);
    RELEASE(script->assertions);
    RELEASE(script->included);
    RELEASE(script->inputs);
    RELEASE(script->folders);
    RELEASE(script->files);
    cp_arena_free(&script->arena);
}

static bool matches_path(const char *glob, const char *path)
{
    return fnmatch(glob, path, 0) == 0 || fnmatch(glob, path_base_name(path), 0) == 0;
}

bool pattern_matches_file(const InputPattern *pattern, const char *path, const char *member)
{
    const char *colon = strchr(pattern->file, ':');
    Arena arena = {0};
    bool matches = false;
    if (colon) {
        const char *archive = cp_arena_copy(&arena, pattern->file, (size_t)(colon - pattern->file));
        matches = (member ? matches_path(archive, path) : !*archive) &&
                  (!colon[1] || matches_path(colon + 1, member ? member : path));
    } else {
        matches =
            matches_path(pattern->file, path) ||
            (member && (matches_path(pattern->file, member) ||
                        matches_path(pattern->file, arena_printf(&arena, "%s(%s)", path, member))));
    }
    cp_arena_free(&arena);
    return matches;
}

bool pattern_matches_section(const InputPattern *pattern, const char *section)
{
    EACH(glob, pattern->sections)
        if (fnmatch(*glob, section, 0) == 0)
            return true;
    return !pattern->sections.count;
}

bool pattern_takes_any_file(const InputPattern *pattern)
{
    return is_listed("* *:* *.o *.obj", pattern->file, strlen(pattern->file));
}

bool script_treats_alike(const Script *script, const char *path, const char *other)
{
    Arena arena = {0};
    bool is_alike = true;
    EACH(pattern, script->patterns) {
        const char *glob = cp_arena_copy(&arena, pattern->file, strcspn(pattern->file, ":"));
        is_alike &= matches_path(glob, path) == matches_path(glob, other);
    }
    cp_arena_free(&arena);
    return is_alike;
}

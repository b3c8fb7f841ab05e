#include "tool/link/script.h"

#include "tool/compiler/linker_flags.h"
#include "tool/system/files.h"

#include <fnmatch.h>
#include <string.h>

static const char blanks[] = " \t\r\n,;={}", word_ends[] = " \t\r\n,;={}()\"";

static void split_words(Script *script, const char *at, Words *words)
{
    while (*(at += strspn(at, blanks))) {
        if (starts_with(at, "/*")) {
            const char *end = strstr(at + 2, "*/");
            at = end ? end + 2 : at + strlen(at);
            continue;
        }
        bool is_quoted = *at == '"';
        at += is_quoted;
        size_t size = is_quoted ? strcspn(at, "\"") : GREATER(strcspn(at, word_ends), 1);
        PUSH(*words, cp_arena_copy(&script->arena, at, size));
        at += size + (is_quoted && at[size]);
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
    return ends_with(word, ".o") || ends_with(word, ".obj") || ends_with(word, ".a") ||
           strstr(word, ".a:") || starts_with(word, "-l") || (strchr(word, '*') && word[1]);
}

/* The word after the bracket that closes the one at `open`. */
static size_t after_brackets(const Words *words, size_t open)
{
    size_t depth = 0;
    do
        depth += is_word(words, open, "(") - is_word(words, open, ")");
    while (++open < words->count && depth);
    return open;
}

/* The first word that is no keyword or bracket is the file, and all others are sections. A file
 * that is excluded is singled out too, by a pattern of its own. */
static void add_pattern(Script *script, const Words *words, size_t at, size_t end, bool is_kept)
{
    InputPattern pattern = {.is_kept = is_kept};
    for (size_t excluded_until = 0; at < end; at++) {
        const char *word = words->items[at];
        if (strcmp(word, "EXCLUDE_FILE") == 0)
            excluded_until = after_brackets(words, at + 1);
        if (is_keyword(word) || strchr("()", *word))
            continue;
        if (at < excluded_until)
            PUSH(script->patterns, (InputPattern){.file = word});
        else if (!pattern.file)
            pattern.file = word;
        else
            PUSH(pattern.sections, word);
    }
    if (pattern.file)
        PUSH(script->patterns, pattern);
}

void script_parse(Script *script, const char *text)
{
    *script = (Script){0};
    Words words = {0};
    split_words(script, text, &words);
    for (size_t at = 0, end = 0; at < words.count; at = end) {
        const char *word = words.items[at];
        bool has_list = is_word(&words, at + 1, "("), is_kept = strcmp(word, "KEEP") == 0;
        bool is_file =
            looks_like_file(word) || (has_list && strcmp(word, "*") == 0 && at + 2 < words.count &&
                                      !strchr("0123456789", words.items[at + 2][0]));
        end = has_list && (is_kept || is_file) ? after_brackets(&words, at + 1) : at + 1;
        if (is_kept || is_file)
            add_pattern(script, &words, at, end, is_kept);
        else if (*word != '.' && !is_keyword(word))
            add_symbol_words(&script->symbols, word, &script->arena);
        else if (*word != '.' && !has_list)
            PUSH(script->symbols, word);
    }
    RELEASE(words);
}

void script_free(Script *script)
{
    EACH(pattern, script->patterns)
        RELEASE(pattern->sections);
    RELEASE(script->patterns);
    RELEASE(script->symbols);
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

bool script_needs_path(const Script *script, const char *path)
{
    Arena arena = {0};
    bool needs = false;
    EACH(pattern, script->patterns) {
        const char *glob = cp_arena_copy(&arena, pattern->file, strcspn(pattern->file, ":"));
        if (starts_with(glob, "-l"))
            glob = arena_printf(&arena, "lib%s.a", glob + 2);
        needs |= *glob && *glob != '*' &&
                 (matches_path(glob, path) || matches_path(path_base_name(glob), path));
    }
    cp_arena_free(&arena);
    return needs;
}

#include "tool/source/preprocessed.h"

#include "core/support/name_map.h"

#include <fnmatch.h>
#include <string.h>

typedef struct {
    Preprocessed *code;
    Lexer lexer;
    const char *file;
    VECTOR(uint32_t) open_files; /* their EVENT_ENTERs */
} MarkerParser;

static bool in_system_header(const MarkerParser *parser)
{
    return parser->open_files.count &&
           parser->code->events.items[LAST(parser->open_files)].is_system;
}

static Spelling next_word(Lexer *line)
{
    Token token;
    if (!lexer_next(line, &token))
        return (Spelling){"", 0};
    return (Spelling){line->text + token.offset, token.size};
}

static bool is_compilers_own(const char *file)
{
    return strcmp(file, "<built-in>") == 0 || starts_with(file, "<command");
}

/* # LINE "FILE" FLAGS, where flag 1 enters a file, 2 returns to one, and 3 is a system header. */
static bool parse_marker(MarkerParser *parser, Lexer *line, Spelling number, Event *event)
{
    Preprocessed *code = parser->code;
    bool was_built_in = is_compilers_own(parser->file);
    Spelling name = next_word(line);
    if (name.size)
        parser->file = unquote(name, &code->arena);
    event->file = parser->file;
    event->line = (uint32_t)strtoul(number.text, NULL, 10);
    parser->lexer.line = event->line - 1;
    for (Spelling flag = next_word(line); flag.size; flag = next_word(line)) {
        event->is_system |= spelling_is(flag, "3");
        if (spelling_in(flag, "1 2"))
            event->kind = flag.text[0] == '1' ? EVENT_ENTER : EVENT_LEAVE;
    }
    if (event->kind == EVENT_ENTER)
        PUSH(parser->open_files, (uint32_t)code->events.count);
    if (event->kind == EVENT_LEAVE) {
        if (!parser->open_files.count)
            return false;
        code->events.items[LAST(parser->open_files)].leave = (uint32_t)code->events.count;
        parser->open_files.count--;
    }
    if (was_built_in && !is_compilers_own(event->file) && !parser->open_files.count)
        code->first_main_event = (uint32_t)code->events.count + 1;
    return true;
}

static bool parse_directive(MarkerParser *parser, Token hash)
{
    Preprocessed *code = parser->code;
    const char *start = code->text.items + hash.offset;
    uint32_t size = (uint32_t)strcspn(start, "\r\n");
    parser->lexer.at = hash.offset + size;
    Lexer line = lexer_start(start + 1, size - 1);
    Spelling word = next_word(&line);
    Event event = {.before_token = (uint32_t)code->tokens.count,
                   .offset = hash.offset,
                   .size = size,
                   .file = parser->file,
                   .line = hash.line};
    if (spelling_in(word, "define undef")) {
        event.kind = word.text[0] == 'd' ? EVENT_DEFINE : EVENT_UNDEF;
        event.macro = next_word(&line);
    } else if (word.text[0] < '0' || word.text[0] > '9') {
        hash.kind = TOKEN_PRAGMA;
        hash.size = size;
        PUSH(code->tokens, hash);
        return true;
    } else if (!parse_marker(parser, &line, word, &event)) {
        return false;
    }
    PUSH(code->events, event);
    return true;
}

static bool match_brackets(Preprocessed *code)
{
    VECTOR(uint32_t) open = {0};
    bool nested = true;
    code->partners = NEW(uint32_t, code->tokens.count);
    for (uint32_t i = 0; i < code->tokens.count && nested; i++) {
        const Token *token = &code->tokens.items[i];
        char byte = code->text.items[token->offset];
        if (byte == '(' || byte == '[' || byte == '{') {
            PUSH(open, i);
        } else if (byte == ')' || byte == ']' || byte == '}') {
            nested = open.count > 0;
            if (nested) {
                code->partners[i] = open.items[--open.count];
                code->partners[code->partners[i]] = i;
            }
        }
    }
    nested = nested && !open.count;
    RELEASE(open);
    return nested;
}

bool preprocessed_parse(Preprocessed *code)
{
    MarkerParser parser = {code, lexer_start(text_string(&code->text), code->text.count), "", {0}};
    bool valid = code->text.count < UINT32_MAX;
    for (Token token; valid && lexer_next(&parser.lexer, &token);) {
        token.in_system_header = in_system_header(&parser);
        if (token.starts_line && code->text.items[token.offset] == '#')
            valid = parse_directive(&parser, token);
        else
            PUSH(code->tokens, token);
    }
    valid = valid && !parser.open_files.count && code->first_main_event;
    RELEASE(parser.open_files);
    return valid && match_brackets(code);
}

void preprocessed_free(Preprocessed *code)
{
    RELEASE(code->text);
    RELEASE(code->tokens);
    RELEASE(code->events);
    free(code->partners);
    cp_arena_free(&code->arena);
    *code = (Preprocessed){0};
}

Spelling spelling_at(const Preprocessed *code, uint32_t token)
{
    if (token >= code->tokens.count)
        return (Spelling){"", 0};
    return (Spelling){code->text.items + code->tokens.items[token].offset,
                      code->tokens.items[token].size};
}

bool token_is(const Preprocessed *code, uint32_t token, const char *word)
{
    return spelling_is(spelling_at(code, token), word);
}

bool token_in(const Preprocessed *code, uint32_t token, const char *list)
{
    return spelling_in(spelling_at(code, token), list);
}

const char *presumed_file(const Preprocessed *code, uint32_t token)
{
    size_t low = 0, high = code->events.count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(code->events.items[middle].before_token <= token ? &low : &high) = middle;
    }
    return code->events.items[low].file;
}

Spelling predefined_macro(const Preprocessed *code, const char *name)
{
    for (uint32_t i = 0; i < code->first_main_event; i++) {
        const Event *event = &code->events.items[i];
        if (event->kind != EVENT_DEFINE || !spelling_is(event->macro, name))
            continue;
        const char *body = event->macro.text + event->macro.size;
        body += strspn(body, " ");
        return (Spelling){body, (size_t)(code->text.items + event->offset + event->size - body)};
    }
    return (Spelling){NULL, 0};
}

/* __TIME__ and __DATE__ may move on between two runs of the compiler. */
static bool is_clock(Spelling literal)
{
    char copy[sizeof "\"Jan 01 1970\""] = "";
    if (literal.size < sizeof copy)
        memcpy(copy, literal.text, literal.size);
    return fnmatch("\"[0-2][0-9]:[0-5][0-9]:[0-6][0-9]\"", copy, 0) == 0 ||
           fnmatch("\"[A-S][a-z][a-z] [ 1-3][0-9] 2[0-9][0-9][0-9]\"", copy, 0) == 0;
}

/* A header found through `-iquote .` has a __FILE__ that starts with "./". */
static Spelling without_dot_folder(Spelling literal)
{
    size_t skipped = starts_with(literal.text, "\"./") ? 3 : 1;
    return (Spelling){literal.text + skipped, literal.size - skipped};
}

static bool same_token(Spelling a, Spelling b)
{
    if (spellings_equal(a, b))
        return true;
    return a.text[0] == '"' && b.text[0] == '"' &&
           (spellings_equal(without_dot_folder(a), without_dot_folder(b)) ||
            (is_clock(a) && is_clock(b)));
}

/* Inlining a header adds such pragmas; the compile that follows checks the warnings. */
static uint32_t skip_diagnostic_pragmas(const Preprocessed *code, uint32_t token)
{
    while (token < code->tokens.count && code->tokens.items[token].kind == TOKEN_PRAGMA &&
           starts_with(spelling_at(code, token).text, "#pragma clang diagnostic"))
        token++;
    return token;
}

bool same_tokens(const Preprocessed *a, const Preprocessed *b, uint32_t *differing)
{
    for (uint32_t in_a = 0, in_b = 0;; in_a++, in_b++) {
        in_a = *differing = skip_diagnostic_pragmas(a, in_a);
        in_b = skip_diagnostic_pragmas(b, in_b);
        if (!same_token(spelling_at(a, in_a), spelling_at(b, in_b)))
            return false;
        if (in_a >= a->tokens.count)
            return true;
    }
}

void list_own_headers(const Text *text, Words *names, Arena *arena)
{
    NameMap seen = {0};
    const char *at = text_string(text), *end = at + text->count;
    while ((at = memmem(at, (size_t)(end - at), "\n# ", strlen("\n# ")))) {
        at += strlen("\n# ");
        Lexer line = lexer_start(at, strcspn(at, "\r\n"));
        next_word(&line);
        Spelling name = next_word(&line);
        bool is_own = spelling_is(next_word(&line), "1") && !next_word(&line).size;
        if (is_own && name.text[0] == '"' && !(*name_map_at(&seen, name.text, name.size))++)
            PUSH(*names, unquote(name, arena));
    }
    name_map_free(&seen);
}

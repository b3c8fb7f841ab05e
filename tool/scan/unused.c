#include "tool/scan/unused.h"

#include "core/support/name_map.h"
#include "core/support/numbers.h"
#include "tool/scan/attributes.h"

/* None of these makes the compiler keep a function. */
#define IDLE_ATTRIBUTES                                                                            \
    "always_inline artificial const deprecated no_instrument_function nodebug nonnull noreturn "   \
    "pure unused warn_unused_result"

typedef struct {
    TokenRange tokens;
    uint32_t name;
    bool is_used;
} Inline;

typedef struct {
    const Preprocessed *code;
    VECTOR(Inline) functions;
    NameMap numbers; /* a name -> 1 + its function */
    NameMap variables;
    Numbers waiting; /* used functions whose bodies have not been read yet */
} UseFinder;

static char first_byte(const Preprocessed *code, uint32_t token)
{
    return code->text.items[code->tokens.items[token].offset];
}

static bool is_word(const Preprocessed *code, uint32_t token)
{
    return code->tokens.items[token].kind == TOKEN_IDENTIFIER;
}

/* The name of the function whose head this is, if it is static and inline; else NO_TOKEN. */
static uint32_t find_inline_name(const Preprocessed *code, uint32_t first, uint32_t brace)
{
    uint32_t name = code->partners[brace - 1] - 1;
    bool is_static = false, is_inline = false, has_attributes = false;
    for (uint32_t token = first; token < name; token++) {
        if (code->tokens.items[token].kind == TOKEN_PRAGMA || first_byte(code, token) == '{')
            return NO_TOKEN;
        is_static |= token_is(code, token, "static");
        is_inline |= token_in(code, token, "inline __inline __inline__");
        has_attributes |= !is_word(code, token) && first_byte(code, token) != '*';
    }
    if (!is_static || !is_inline || name < first || name >= brace || !is_word(code, name) ||
        token_in(code, name, "__attribute__ __attribute " ASM_KEYWORDS))
        return NO_TOKEN;
    Attributes attributes = {0};
    if (has_attributes)
        list_attributes(code, name, &attributes);
    bool is_idle = !has_attributes || attributes.count;
    EACH(attribute, attributes)
        is_idle &= spelling_in(attribute->name, IDLE_ATTRIBUTES);
    RELEASE(attributes);
    return is_idle ? name : NO_TOKEN;
}

/* Any word outside brackets that no other word or parenthesis follows may be one. */
static void note_variables(UseFinder *finder, TokenRange declaration)
{
    const Preprocessed *code = finder->code;
    bool is_typedef = token_is(
        code, declaration.first + token_is(code, declaration.first, "__extension__"), "typedef");
    for (uint32_t token = declaration.first; !is_typedef && token < declaration.last; token++) {
        char next = first_byte(code, token + 1);
        Spelling word = spelling_at(code, token);
        if (is_word(code, token) &&
            (next == '[' || next == '=' || next == ',' || next == ';' ||
             token_in(code, token + 1, "__attribute__ __attribute " ASM_KEYWORDS)))
            *name_map_at(&finder->variables, word.text, word.size) = 1;
        bool opens_parameters =
            first_byte(code, token) == '(' && first_byte(code, token + 1) != '*';
        if (opens_parameters || first_byte(code, token) == '{')
            token = code->partners[token];
    }
}

static void add_function(UseFinder *finder, uint32_t first, uint32_t brace)
{
    const Preprocessed *code = finder->code;
    uint32_t name = find_inline_name(code, first, brace);
    if (name == NO_TOKEN)
        return;
    PUSH(finder->functions, (Inline){{first, code->partners[brace]}, name, false});
    *name_map_at(&finder->numbers, spelling_at(code, name).text, spelling_at(code, name).size) =
        (uint32_t)finder->functions.count;
}

static void list_declarations(UseFinder *finder)
{
    const Preprocessed *code = finder->code;
    for (uint32_t token = 0, first = 0; token < code->tokens.count; token++) {
        char byte = first_byte(code, token);
        bool is_pragma = code->tokens.items[token].kind == TOKEN_PRAGMA;
        bool is_body = byte == '{' && token && first_byte(code, token - 1) == ')' &&
                       opens_function_body(code, token);
        if (is_body)
            add_function(finder, first, token);
        if (byte == ';')
            note_variables(finder, (TokenRange){first, token});
        if (byte == '{' || byte == '(' || byte == '[')
            token = code->partners[token];
        if (is_body || byte == ';' || (is_pragma && token == first))
            first = token + 1;
    }
}

static void note_use(UseFinder *finder, uint32_t number)
{
    if (number && !finder->functions.items[number - 1].is_used) {
        finder->functions.items[number - 1].is_used = true;
        PUSH(finder->waiting, number - 1);
    }
}

/* An alias names its target in a string. */
static void note_uses(UseFinder *finder, uint32_t first, uint32_t end)
{
    for (uint32_t token = first; token < end; token++) {
        Spelling word = spelling_at(finder->code, token);
        if (finder->code->tokens.items[token].kind == TOKEN_STRING && word.size > 2)
            word = (Spelling){word.text + 1, word.size - 2};
        else if (!is_word(finder->code, token))
            continue;
        note_use(finder, name_map_get(&finder->numbers, word.text, word.size));
    }
}

/* A static variable or a pragma has an effect though its function is never called. */
static bool touches_outside(const UseFinder *finder, const Inline *function)
{
    const Preprocessed *code = finder->code;
    for (uint32_t token = function->name; token <= function->tokens.last; token++) {
        Spelling word = spelling_at(code, token);
        if (code->tokens.items[token].kind == TOKEN_PRAGMA ||
            (is_word(code, token) && (spelling_is(word, "static") || spelling_is(word, "extern") ||
                                      name_map_get(&finder->variables, word.text, word.size))))
            return true;
    }
    return false;
}

TokenRanges find_unused_functions(const Preprocessed *code)
{
    UseFinder finder = {.code = code};
    list_declarations(&finder);
    uint32_t outside = 0;
    for (uint32_t i = 0; i < finder.functions.count; i++) {
        const Inline *function = &finder.functions.items[i];
        note_uses(&finder, outside, function->tokens.first);
        outside = function->tokens.last + 1;
        if (touches_outside(&finder, function))
            note_use(&finder, i + 1);
    }
    note_uses(&finder, outside, finder.functions.count ? (uint32_t)code->tokens.count : 0);
    while (finder.waiting.count) {
        TokenRange used =
            finder.functions.items[finder.waiting.items[--finder.waiting.count]].tokens;
        note_uses(&finder, used.first, used.last);
    }
    TokenRanges unused = {0};
    EACH(function, finder.functions)
        if (!function->is_used)
            PUSH(unused, function->tokens);
    RELEASE(finder.functions);
    RELEASE(finder.waiting);
    name_map_free(&finder.numbers);
    name_map_free(&finder.variables);
    return unused;
}

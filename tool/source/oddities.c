#include "tool/source/oddities.h"

/* Digraphs and raw strings would put our tokens out of step with clang's. */
static bool starts_unusual_token(const Preprocessed *code, uint32_t before)
{
    const Token *first = &code->tokens.items[before], *second = first + 1;
    const char *text = code->text.items + first->offset;
    if (first->offset + first->size != second->offset || first->kind == TOKEN_NUMBER)
        return false;
    if (second->kind == TOKEN_STRING)
        return token_in(code, before, "R LR uR UR u8R");
    return (*text == '<' || *text == '%' || *text == ':') && is_listed("<: <% %> :>", text, 2);
}

static bool was_defined(const Preprocessed *code, Spelling name)
{
    EACH(event, code->events)
        if (event->kind == EVENT_DEFINE && spellings_equal(event->macro, name))
            return true;
    return false;
}

bool pragma_is_inert(Spelling pragma)
{
    static const char *const inert[] = {"#pragma GCC diagnostic", "#pragma clang diagnostic",
                                        "#pragma message", "#pragma STDC"};
    return starts_with_any(pragma.text, inert, COUNT_OF(inert));
}

/* clang expands the macro in `#pragma pack(SIZE)` as it compiles, but not under -E. */
static bool pragma_uses_macro(const Preprocessed *code, Spelling pragma)
{
    Lexer lexer = lexer_start(pragma.text, pragma_is_inert(pragma) ? 0 : pragma.size);
    for (Token word; lexer_next(&lexer, &word);)
        if (word.kind == TOKEN_IDENTIFIER &&
            was_defined(code, (Spelling){pragma.text + word.offset, word.size}))
            return true;
    return false;
}

const char *find_oddity(const Preprocessed *code)
{
    bool is_clang = predefined_macro(code, "__clang__").text != NULL;
    for (uint32_t token = 0; token < code->tokens.count; token++) {
        if (token + 1 < code->tokens.count && starts_unusual_token(code, token))
            return "it uses digraphs or raw strings";
        if (is_clang && code->tokens.items[token].kind == TOKEN_PRAGMA &&
            pragma_uses_macro(code, spelling_at(code, token)))
            return "a #pragma in it uses a macro";
    }
    return NULL;
}

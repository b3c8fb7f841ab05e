#include "tool/scan/pragmas.h"

#include "tool/source/oddities.h"

#include <string.h>

/* #pragma clang section text=".fast" data="" */
static void follow_clang_section(SectionPragmas *state, Spelling pragma)
{
    static const char *const data_kinds[] = {"bss", "data", "rodata", "relro"};
    Lexer lexer = lexer_start(pragma.text, pragma.size);
    Spelling kind = {"", 0};
    for (Token word; lexer_next(&lexer, &word);) {
        if (word.kind == TOKEN_IDENTIFIER)
            kind = (Spelling){pragma.text + word.offset, word.size};
        if (word.kind != TOKEN_STRING)
            continue;
        bool is_named = word.size > strlen("\"\"");
        if (spelling_is(kind, "text"))
            state->moves_code = is_named;
        for (unsigned i = 0; i < COUNT_OF(data_kinds); i++)
            if (spelling_is(kind, data_kinds[i]))
                state->moved_data = (state->moved_data & ~(1U << i)) | (unsigned)is_named << i;
    }
}

static bool may_move_definitions(Spelling pragma)
{
    static const char *const signs[] = {"section",   "seg",     "location",
                                        "attribute", "ADDRESS", "address"};
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (memmem(pragma.text, pragma.size, signs[i], strlen(signs[i])))
            return !pragma_is_inert(pragma);
    return false;
}

void follow_section_pragmas(SectionPragmas *state, const Preprocessed *code, uint32_t end)
{
    for (; state->next_token < LESSER(end, code->tokens.count); state->next_token++) {
        if (code->tokens.items[state->next_token].kind != TOKEN_PRAGMA)
            continue;
        Spelling pragma = spelling_at(code, state->next_token);
        if (starts_with(pragma.text, "#pragma clang section"))
            follow_clang_section(state, pragma);
        else
            state->is_unknown |= may_move_definitions(pragma);
    }
}

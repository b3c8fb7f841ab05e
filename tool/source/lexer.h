/* Preprocessing tokens (C11 6.4) of a source file as it was saved, or of preprocessed text. */
#ifndef CONSTPACK_SOURCE_LEXER_H
#define CONSTPACK_SOURCE_LEXER_H

#include "core/support/encoding.h"
#include "core/support/text.h"
#include "tool/source/token_range.h"

#include <stdint.h>

typedef enum {
    TOKEN_IDENTIFIER,
    TOKEN_NUMBER,
    TOKEN_STRING,
    TOKEN_CHARACTER,
    TOKEN_PUNCTUATOR,
    TOKEN_PRAGMA /* a whole directive that survives preprocessing */
} TokenKind;

typedef struct {
    uint32_t offset, size;
    uint32_t line;
    uint8_t kind;
    bool starts_line; /* no token precedes it in its logical line */
    bool has_splice;
    bool in_system_header;
} Token;

typedef VECTOR(Token) Tokens;

/* Borrowed bytes. */
typedef struct {
    const char *text;
    size_t size;
} Spelling;

typedef struct {
    const char *text;
    size_t size, at;
    uint32_t line;
    bool at_line_start, saw_splice;
} Lexer;

Lexer lexer_start(const char *text, size_t size);
/* False at the end of the text. */
bool lexer_next(Lexer *lexer, Token *token);
/* Skips blanks and comments, and gives the offset of the line end or token that follows. */
size_t lexer_line_end(Lexer *lexer);
void lex_all(const char *text, size_t size, Tokens *tokens);
/* The last token that starts at or before `offset`, else the first. */
uint32_t token_at(const Tokens *tokens, size_t offset);

/* The token's text without line splices; the arena is used only if there are some. */
Spelling token_spelling(const char *text, const Token *token, Arena *arena);
bool spelling_is(Spelling spelling, const char *word);
bool spelling_in(Spelling spelling, const char *list);
bool spellings_equal(Spelling a, Spelling b);
/* The contents of a string literal, as line markers and #line escape them. */
const char *unquote(Spelling literal, Arena *arena);

bool is_identifier_byte(int byte);

/* The size of the line end (LF, CR LF or CR) at `at`, or 0. */
size_t line_end_size(const char *text, size_t size, size_t at);

#endif

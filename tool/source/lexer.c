#include "tool/source/lexer.h"

#include <string.h>

enum { END_OF_TEXT = -1 };

size_t line_end_size(const char *text, size_t size, size_t at)
{
    if (at >= size || (text[at] != '\n' && text[at] != '\r'))
        return 0;
    return text[at] == '\r' && at + 1 < size && text[at + 1] == '\n' ? 2 : 1;
}

static bool is_digit(int byte)
{
    return byte >= '0' && byte <= '9';
}

bool is_identifier_byte(int byte)
{
    return is_digit(byte) || ((byte | 32) >= 'a' && (byte | 32) <= 'z') || byte == '_' ||
           byte == '$' || byte >= 0x80;
}

Lexer lexer_start(const char *text, size_t size)
{
    return (Lexer){text, size, byte_order_mark_size(text, size), 1, true, false};
}

/* Both gcc and clang allow blanks between the backslash and the line end. */
static size_t splice_size(const char *text, size_t size, size_t at)
{
    if (at >= size || text[at] != '\\')
        return 0;
    size_t end = at + 1;
    while (end < size && (text[end] == ' ' || text[end] == '\t'))
        end++;
    size_t line_end = line_end_size(text, size, end);
    return line_end ? end + line_end - at : 0;
}

static inline int peek(const Lexer *lexer)
{
    size_t at = lexer->at;
    while (at < lexer->size && lexer->text[at] == '\\' && splice_size(lexer->text, lexer->size, at))
        at += splice_size(lexer->text, lexer->size, at);
    return at < lexer->size ? (unsigned char)lexer->text[at] : END_OF_TEXT;
}

static inline void skip_splices(Lexer *lexer)
{
    while (lexer->at < lexer->size && lexer->text[lexer->at] == '\\' &&
           splice_size(lexer->text, lexer->size, lexer->at)) {
        lexer->at += splice_size(lexer->text, lexer->size, lexer->at);
        lexer->line++;
        lexer->saw_splice = true;
    }
}

static inline void advance(Lexer *lexer)
{
    skip_splices(lexer);
    size_t line_end = line_end_size(lexer->text, lexer->size, lexer->at);
    lexer->line += line_end != 0;
    lexer->at = LESSER(lexer->at + GREATER(line_end, 1), lexer->size);
}

static int peek_second(const Lexer *lexer)
{
    Lexer ahead = *lexer;
    advance(&ahead);
    return peek(&ahead);
}

static bool take(Lexer *lexer, int byte)
{
    if (peek(lexer) != byte)
        return false;
    advance(lexer);
    return true;
}

static bool ends_line(int byte)
{
    return byte == '\n' || byte == '\r' || byte == END_OF_TEXT;
}

static void skip_block_comment(Lexer *lexer)
{
    advance(lexer);
    advance(lexer);
    while (peek(lexer) != END_OF_TEXT) {
        if (!take(lexer, '*'))
            advance(lexer);
        else if (take(lexer, '/'))
            return;
    }
}

size_t lexer_line_end(Lexer *lexer)
{
    for (int byte = peek(lexer); !ends_line(byte); byte = peek(lexer)) {
        if (byte <= ' ') {
            advance(lexer);
        } else if (byte == '/' && peek_second(lexer) == '*') {
            skip_block_comment(lexer);
        } else if (byte == '/' && peek_second(lexer) == '/') {
            while (!ends_line(peek(lexer)))
                advance(lexer);
        } else {
            break;
        }
    }
    skip_splices(lexer);
    return lexer->at;
}

static void skip_space(Lexer *lexer)
{
    while (line_end_size(lexer->text, lexer->size, lexer_line_end(lexer))) {
        lexer->at_line_start = true;
        advance(lexer);
    }
}

/* An unclosed quote, as in skipped text, ends with its line. */
static TokenKind lex_quoted(Lexer *lexer)
{
    int quote = peek(lexer);
    advance(lexer);
    while (!ends_line(peek(lexer)) && !take(lexer, quote)) {
        if (take(lexer, '\\') && ends_line(peek(lexer)))
            break;
        advance(lexer);
    }
    return quote == '"' ? TOKEN_STRING : TOKEN_CHARACTER;
}

static TokenKind lex_number(Lexer *lexer)
{
    for (int byte = peek(lexer);; byte = peek(lexer)) {
        bool is_separator = byte == '\'' && is_identifier_byte(peek_second(lexer));
        if (!is_identifier_byte(byte) && byte != '.' && !is_separator)
            return TOKEN_NUMBER;
        advance(lexer);
        if (((byte | 32) == 'e' || (byte | 32) == 'p') && !take(lexer, '+'))
            take(lexer, '-');
    }
}

static TokenKind lex_word(Lexer *lexer)
{
    size_t start = lexer->at;
    int byte = peek(lexer);
    for (; is_identifier_byte(byte) || (byte == '\\' && (peek_second(lexer) | 32) == 'u');
         byte = peek(lexer))
        advance(lexer);
    if ((byte == '"' || byte == '\'') &&
        is_listed("L u U u8", lexer->text + start, lexer->at - start))
        return lex_quoted(lexer);
    return TOKEN_IDENTIFIER;
}

static TokenKind lex_punctuator(Lexer *lexer)
{
    int first = peek(lexer);
    advance(lexer);
    if (first == ',' || (first == '-' && take(lexer, '>')) ||
        (strchr("+-&|#", first) && take(lexer, first)))
        return TOKEN_PUNCTUATOR;
    if (first == '.' && peek(lexer) == '.' && peek_second(lexer) == '.') {
        advance(lexer);
        advance(lexer);
    } else if (strchr("+-*/%&|^!=<>", first)) {
        if (first == '<' || first == '>')
            take(lexer, first);
        take(lexer, '=');
    }
    return TOKEN_PUNCTUATOR;
}

static TokenKind lex_token(Lexer *lexer)
{
    int byte = peek(lexer);
    if (is_digit(byte) || (byte == '.' && is_digit(peek_second(lexer))))
        return lex_number(lexer);
    if (is_identifier_byte(byte) || (byte == '\\' && (peek_second(lexer) | 32) == 'u'))
        return lex_word(lexer);
    return byte == '"' || byte == '\'' ? lex_quoted(lexer) : lex_punctuator(lexer);
}

bool lexer_next(Lexer *lexer, Token *token)
{
    skip_space(lexer);
    if (lexer->at >= lexer->size)
        return false;
    *token = (Token){
        .offset = (uint32_t)lexer->at, .line = lexer->line, .starts_line = lexer->at_line_start};
    lexer->at_line_start = lexer->saw_splice = false;
    token->kind = (uint8_t)lex_token(lexer);
    token->size = (uint32_t)lexer->at - token->offset;
    token->has_splice = lexer->saw_splice;
    return true;
}

void lex_all(const char *text, size_t size, Tokens *tokens)
{
    Lexer lexer = lexer_start(text, size);
    for (Token token; lexer_next(&lexer, &token);)
        PUSH(*tokens, token);
}

Spelling token_spelling(const char *text, const Token *token, Arena *arena)
{
    if (!token->has_splice)
        return (Spelling){text + token->offset, token->size};
    char *joined = ARENA_NEW(arena, char, token->size);
    size_t size = 0, end = token->offset + token->size;
    for (size_t at = token->offset; at < end;) {
        size_t splice = splice_size(text, end, at);
        if (!splice)
            joined[size++] = text[at];
        at += GREATER(splice, 1);
    }
    return (Spelling){joined, size};
}

bool spellings_equal(Spelling a, Spelling b)
{
    return a.size == b.size && memcmp(a.text, b.text, a.size) == 0;
}

bool spelling_is(Spelling spelling, const char *word)
{
    return spellings_equal(spelling, (Spelling){word, strlen(word)});
}

bool spelling_in(Spelling spelling, const char *list)
{
    return is_listed(list, spelling.text, spelling.size);
}

const char *unquote(Spelling literal, Arena *arena)
{
    char *plain = ARENA_NEW(arena, char, literal.size + 1), *out = plain;
    for (size_t at = 1; at + 1 < literal.size; at++) {
        char byte = literal.text[at];
        if (byte == '\\' && is_digit(literal.text[++at])) {
            int value = 0;
            for (int digits = 0; digits < 3 && at < literal.size && is_digit(literal.text[at]);
                 digits++)
                value = value * 8 + literal.text[at++] - '0';
            byte = (char)value;
            at--;
        } else if (byte == '\\') {
            byte = literal.text[at];
            if (byte == 'n' || byte == 't')
                byte = byte == 'n' ? '\n' : '\t';
        }
        *out++ = byte;
    }
    return plain;
}

uint32_t token_at(const Tokens *tokens, size_t offset)
{
    size_t low = 0, high = tokens->count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(tokens->items[middle].offset <= offset ? &low : &high) = middle;
    }
    return (uint32_t)low;
}

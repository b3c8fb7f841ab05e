#include "tool/scan/literals.h"

#include "tool/compiler/flags.h"
#include "tool/scan/attributes.h"
#include "tool/scan/types.h"
#include "tool/scan/walk/symbols.h"

#include <string.h>

/* What takes the pointer, beyond casts and choices. NULL unless the array decays to one. */
static const Syntax *taker_of(const Syntax *literal, const Syntax **value)
{
    *value = literal;
    while (is_wrapper((*value)->parent))
        *value = (*value)->parent;
    if (!is_implicit_cast((*value)->parent))
        return NULL;
    const Syntax *taker = (*value)->parent;
    for (; is_wrapper(taker) || is_implicit_cast(taker) || taker->kind == CXCursor_CStyleCastExpr ||
           taker->kind == CXCursor_ConditionalOperator;
         taker = taker->parent)
        *value = taker;
    return taker;
}

/* The compiler does these itself if it sees the text, and then by whole words. */
static bool is_expanded_inline(const char *function)
{
    static const char *const prefixes[] = {"__builtin_", "mem",    "stpcpy", "strcat",
                                           "strcpy",     "strlen", "strncpy"};
    return starts_with_any(function, prefixes, COUNT_OF(prefixes));
}

static void judge_argument(Scanner *scanner, const Syntax *call, const Syntax *value,
                           Literal *literal)
{
    CXCursor function = clang.getCursorReferenced(unwrapped(call->first)->cursor);
    int position = 0;
    for (const Syntax *other = call->first->next; other && other != value; other = other->next)
        position++;
    if (function.kind != CXCursor_FunctionDecl) { /* the pointer's type may have the attribute */
        CXType type = pointee_type(syntax_type(call->first));
        literal->is_format =
            clang.isFunctionTypeVariadic(type) && position < clang.getNumArgTypes(type);
        return;
    }
    const char *name = cursor_name(function, &scanner->arena);
    literal->must_stay = is_expanded_inline(name);
    literal->is_format = position < clang.getNumArgTypes(declared_type(function)) &&
                         (strstr(name, "printf") || strstr(name, "scanf") ||
                          has_attribute(scanner->code, function, "format format_arg"));
}

static void judge_use(Scanner *scanner, const Syntax *syntax, Literal *literal)
{
    const Syntax *value = NULL, *taker = taker_of(syntax, &value);
    if (!taker)
        return;
    if (taker->kind == CXCursor_CallExpr) {
        literal->must_stay = false;
        judge_argument(scanner, taker, value, literal);
    } else {
        literal->must_stay = taker->kind != CXCursor_VarDecl &&
                             taker->kind != CXCursor_ReturnStmt &&
                             !is_binary(taker, CXBinaryOperator_Assign);
        /* The compiler looks through a const variable for a format. */
        literal->is_format = taker->kind == CXCursor_VarDecl && type_is_const(syntax_type(taker));
    }
    for (uint32_t token = literal->tokens.first; token <= literal->tokens.last; token++)
        literal->must_stay |= scanner->code->tokens.items[token].in_system_header;
}

NodeId note_literal(Scanner *scanner, const Syntax *syntax)
{
    NodeId node = literal_node(scanner, syntax);
    Literal literal = {.use = {node, .top_level = scanner->top.first},
                       .tokens = syntax_tokens(scanner->code, syntax),
                       .owner = scanner->owner,
                       .must_stay = true};
    literal.use.token = literal.tokens.first;
    /* libclang visits some expressions twice. */
    if ((*name_map_at(&scanner->seen_tokens, &literal.use.token, sizeof literal.use.token))++)
        return node;
    if (!scanner->in_static_initializer && !scanner->in_exported_inline &&
        !scanner->pragmas.moved_data)
        judge_use(scanner, syntax, &literal);
    if (!literal.must_stay)
        literal.use.site = site_of_token(scanner, literal.use.token);
    PUSH(scanner->summary->literals, literal);
    return node;
}

/* Takes the escape after a backslash. Gives 0 for one that is not known. */
static unsigned take_escape(const char **at)
{
    static const char letters[] = "abefnrtv\\\"'?", values[] = "\a\b\033\f\n\r\t\v\\\"'?";
    const char *letter = strchr(letters, **at);
    bool is_hex = **at == 'x';
    size_t digits = is_hex ? strspn(*at + 1, "0123456789abcdefABCDEF")
                           : LESSER(strspn(*at, "01234567"), (size_t)3);
    if (!digits || digits > 3) {
        ++*at;
        return letter ? (unsigned char)values[letter - letters] : 0;
    }
    char number[4] = "";
    memcpy(number, *at + is_hex, digits);
    *at += is_hex + digits;
    return (unsigned)strtoul(number, NULL, is_hex ? 16 : 8);
}

/* False unless the tokens are plain strings, and hold no NUL. */
static bool read_text(const Preprocessed *code, TokenRange tokens, Text *text)
{
    text->count = 0;
    for (uint32_t token = tokens.first; token <= tokens.last; token++) {
        Spelling word = spelling_at(code, token);
        if (code->tokens.items[token].kind != TOKEN_STRING || *word.text != '"')
            return false;
        for (const char *at = word.text + 1; at < word.text + word.size - 1;) {
            unsigned value = (unsigned char)*at++;
            value = value == '\\' ? take_escape(&at) : value;
            if (!value || value > UINT8_MAX)
                return false;
            text_append(text, &(uint8_t){(uint8_t)value}, 1);
        }
    }
    return text->count > 0;
}

/* A text -> its section, or 0 if there are several. */
static NameMap index_padded_strings(const Object *object)
{
    NameMap sections = {0};
    for (uint32_t i = 0; i < object->sections.count; i++) {
        const Section *section = &object->sections.items[i];
        Bytes text = {0};
        while (section->align > 1 && next_string_literal(section, &text)) {
            size_t known = sections.count;
            uint32_t *number = name_map_at(&sections, text.bytes, text.size);
            *number = sections.count > known ? i : 0;
        }
    }
    return sections;
}

void find_literals(Summary *summary, const Object *object, const Preprocessed *code,
                   const Words *flags)
{
    NameMap sections = index_padded_strings(object);
    Text text = {0};
    if (!sections.count || has_flag(flags, "-fexec-charset"))
        summary->literals.count = 0;
    EACH(literal, summary->literals) {
        if (!literal->must_stay && read_text(code, literal->tokens, &text))
            literal->section = name_map_get(&sections, text.items, text.count);
        literal->must_stay = !literal->section;
        if (literal->section)
            literal->text = summary_add_text(summary, text.items, text.count);
    }
    name_map_free(&sections);
    RELEASE(text);
}

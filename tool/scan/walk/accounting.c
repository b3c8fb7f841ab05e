#include "tool/scan/walk/accounting.h"

#include "tool/scan/attributes.h"
#include "tool/scan/walk/configuration.h"

#include "tool/scan/walk/functions.h"
#include "tool/scan/walk/symbols.h"
#include "tool/source/oddities.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    Scanner *scanner;
    NameMap first; /* name -> 1 + index in Scanner.named */
    uint32_t *next;
} Ledger;

void explain_declared_names(Scanner *scanner, const Syntax *tree)
{
    enum CXCursorKind kind = tree->kind;
    if (clang.isDeclaration(kind) || clang.isReference(kind) || kind == CXCursor_MemberRefExpr ||
        kind == CXCursor_LabelStmt)
        scanner->is_explained[cursor_token(scanner->code, tree->cursor)] = true;
    CXCursor named =
        kind == CXCursor_DeclRefExpr ? clang.getCursorReferenced(tree->cursor) : tree->cursor;
    bool is_symbol =
        named.kind == CXCursor_FunctionDecl ||
        (named.kind == CXCursor_VarDecl && clang.Cursor_hasVarDeclGlobalStorage(named) == 1);
    bool defines = clang.isCursorDefinition(tree->cursor) ||
                   (kind == CXCursor_VarDecl && clang.Cursor_hasVarDeclExternalStorage(named) != 1);
    if (is_symbol && (kind == CXCursor_DeclRefExpr || defines))
        mention_symbol(scanner, named);
    if (kind == CXCursor_FunctionDecl)
        declare_function(scanner, tree->cursor);
    if (kind == CXCursor_EnumDecl)
        note_enum(scanner, tree);
    EACH_CHILD(child, tree)
        explain_declared_names(scanner, child);
}

static void lose(Scanner *scanner, NodeId node, const char *why, uint32_t token)
{
    uint32_t flags = scanner->summary->nodes.items[node].flags;
    /* The C library's headers declare its functions, but give them no other body. */
    bool is_library =
        scanner->code->tokens.items[token].in_system_header && !(flags & NODE_DEFINED);
    if (flags & NODE_ARRAY)
        add_array_pin(scanner, node, ALWAYS, why, site_of_token(scanner, token));
    add_flags(scanner, node, NODE_EXPOSED | (is_library ? 0 : NODE_REPLACED));
}

/* `token` is NO_TOKEN where scope does not apply. */
static void lose_name(const Ledger *ledger, Spelling name, uint32_t token, uint32_t at,
                      const char *why)
{
    Scanner *scanner = ledger->scanner;
    for (uint32_t i = name_map_get(&ledger->first, name.text, name.size); i;
         i = ledger->next[i - 1]) {
        const NamedNode *named = &scanner->named.items[i - 1];
        bool is_local = named->scope.last != NO_TOKEN;
        bool can_mean_it =
            token == NO_TOKEN
                ? !is_local || (scanner->summary->nodes.items[named->node].flags & NODE_ARRAY)
                : token >= named->scope.first && token <= named->scope.last;
        if (can_mean_it)
            lose(scanner, named->node, why, at);
    }
}

/* As in %[name] and %c[name]. */
static bool is_operand_name(Spelling text, size_t at)
{
    size_t percent = at >= 3 && isalpha((unsigned char)text.text[at - 2]) ? 3 : 2;
    return at >= percent && text.text[at - 1] == '[' && text.text[at - percent] == '%' &&
           (at == percent || text.text[at - percent - 1] != '%');
}

/* As in [name] "r"(value). */
static bool labels_operand(const Preprocessed *code, uint32_t token)
{
    return token_is(code, token - 1, "[") && token_is(code, token + 1, "]") &&
           token + 2 < code->tokens.count && code->tokens.items[token + 2].kind == TOKEN_STRING;
}

static void lose_words_in(const Ledger *ledger, Spelling text, uint32_t token)
{
    for (size_t at = 0, end = 0; at < text.size; at = GREATER(end, at + 1)) {
        at += at && text.text[at - 1] == '\\'; /* the n of \n is no part of the next word */
        for (end = at; end < text.size && is_identifier_byte((unsigned char)text.text[end]) &&
                       text.text[end] != '$';)
            end++;
        Spelling word = {text.text + at, end - at};
        if (word.size && !is_operand_name(text, at))
            lose_name(ledger, word, NO_TOKEN, token,
                      "it is named in asm, a pragma or an attribute");
    }
}

/* A name may be pasted from adjacent strings. Gives the last of them. */
static uint32_t lose_words_in_strings(const Ledger *ledger, uint32_t first)
{
    const Preprocessed *code = ledger->scanner->code;
    Text joined = {0};
    uint32_t token = first;
    for (; token < code->tokens.count && code->tokens.items[token].kind == TOKEN_STRING; token++)
        text_append(&joined, spelling_at(code, token).text + 1, spelling_at(code, token).size - 2);
    lose_words_in(ledger, (Spelling){text_string(&joined), joined.count}, first);
    RELEASE(joined);
    return token - 1;
}

/* The end of the asm or attribute that starts at `token`; 0 if there is none, or only constraints
 * and messages follow. */
static uint32_t end_of_symbol_strings(const Preprocessed *code, uint32_t token)
{
    if (token_in(code, token,
                 "alias __alias__ weakref __weakref__ ifunc __ifunc__ symver __symver__"))
        return token_is(code, token + 1, "(") ? code->partners[token + 1] : 0;
    if (!token_in(code, token, ASM_KEYWORDS))
        return 0;
    while (
        token_in(code, ++token, "volatile __volatile __volatile__ goto inline __inline __inline__"))
        continue;
    return token_is(code, token, "(") ? find_outside_brackets(code, token + 1, ": )") : 0;
}

static void account_for_tokens(const Ledger *ledger)
{
    const Scanner *scanner = ledger->scanner;
    const Preprocessed *code = scanner->code;
    uint32_t strings_until = 0;
    for (uint32_t token = 0; token < code->tokens.count; token++) {
        TokenKind kind = code->tokens.items[token].kind;
        if (kind == TOKEN_IDENTIFIER) {
            mark_attribute_words(code, token, scanner->is_explained);
            strings_until = GREATER(strings_until, end_of_symbol_strings(code, token));
            if (!scanner->is_explained[token] && !token_in(code, token - 1, ". ->") &&
                !labels_operand(code, token))
                lose_name(ledger, spelling_at(code, token), token, token,
                          "it is named where its use cannot be seen");
        } else if (scanner->is_explained[token]) {
            continue; /* by tool/scan/aliases.h */
        } else if (kind == TOKEN_STRING && token < strings_until) {
            token = lose_words_in_strings(ledger, token);
        } else if (kind == TOKEN_PRAGMA && !pragma_is_inert(spelling_at(code, token))) {
            lose_words_in(ledger, spelling_at(code, token), token);
        }
    }
}

static void lose_hidden_name(void *context, Spelling name, SourcePlace place)
{
    static const char why[] =
        "it is named in code that these flags leave out, which a diff would break";
    Ledger *ledger = context;
    Scanner *scanner = ledger->scanner;
    uint32_t first = name_map_get(&ledger->first, name.text, name.size);
    if (!first)
        return;
    const Token *token = &place.file->tokens.items[place.token];
    Site site = {intern(scanner, place.file->path), token->line, token->offset};
    for (uint32_t i = first; i; i = ledger->next[i - 1]) {
        NodeId node = scanner->named.items[i - 1].node;
        uint32_t flags = scanner->summary->nodes.items[node].flags;
        Constraint lost = {CONSTRAINT_MOVE,         node,         ANYWHERE,
                           .when = IF_RECONFIGURED, .site = site, .why = intern(scanner, why)};
        if (flags & NODE_ARRAY)
            add_array_pin(scanner, node, IF_RECONFIGURED, why, site);
        add_constraint(scanner, lost, NULL);
        /* It may also be given any pointer, or another body. */
        lost.kind = flags & NODE_OBJECT ? CONSTRAINT_STORE : CONSTRAINT_MOVE;
        lost.from = flags & NODE_OBJECT ? NO_POINTER : ANYWHERE;
        lost.to = node;
        lost.step.shift.stride = lost.bytes = 1;
        add_constraint(scanner, lost, NULL);
    }
    *name_map_at(&ledger->first, name.text, name.size) = 0;
}

void account_for_names(Scanner *scanner)
{
    Ledger ledger = {scanner, {0}, NEW(uint32_t, scanner->named.count)};
    for (uint32_t i = 0; i < scanner->named.count; i++) {
        const char *name = summary_string(scanner->summary, scanner->named.items[i].name);
        uint32_t *first = name_map_at(&ledger.first, name, strlen(name));
        ledger.next[i] = *first;
        *first = i + 1;
    }
    account_for_tokens(&ledger);

    each_hidden_name(scanner->trace, lose_hidden_name, &ledger);
    name_map_free(&ledger.first);
    free(ledger.next);
}

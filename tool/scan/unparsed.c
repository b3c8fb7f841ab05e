#include "tool/scan/unparsed.h"

#include "tool/scan/attributes.h"

/* The position of the first number that is at least `least`. */
static size_t first_at_least(const Numbers *sorted, uint32_t least)
{
    size_t low = 0, high = sorted->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (sorted->items[middle] < least)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* By brackets alone, since libclang's own extents may stop at the error. */
static void find_ends(Unparsed *unparsed)
{
    const Preprocessed *code = unparsed->code;
    for (uint32_t token = 0;
         (token = find_outside_brackets(code, token, "; {")) < code->tokens.count; token++) {
        bool is_brace = token_is(code, token, "{");
        bool is_end = !is_brace || opens_function_body(code, token);
        token = is_brace ? code->partners[token] : token;
        if (is_end)
            PUSH(unparsed->ends, token);
    }
    PUSH(unparsed->ends, (uint32_t)code->tokens.count);
}

const char *find_errors(Unparsed *unparsed, const Preprocessed *code, CXTranslationUnit unit,
                        Arena *arena)
{
    *unparsed = (Unparsed){.code = code};
    const char *cause = NULL;
    for (unsigned i = 0, count = clang.getNumDiagnostics(unit); i < count && !cause; i++) {
        CXDiagnostic diagnostic = clang.getDiagnostic(unit, i);
        enum CXDiagnosticSeverity severity = clang.getDiagnosticSeverity(diagnostic);
        CXFile file = NULL;
        unsigned offset = 0;
        clang.getFileLocation(clang.getDiagnosticLocation(diagnostic), &file, NULL, NULL, &offset);
        uint32_t token = token_at(&code->tokens, offset);
        /* The checks of the target's types follow the code. */
        bool is_confined = severity == CXDiagnostic_Error && file && offset < code->text.count;
        if (is_confined)
            PUSH(unparsed->errors, token);
        else if (severity >= CXDiagnostic_Error)
            cause = arena_printf(arena, "libclang cannot parse it: %s:%u: %s",
                                 presumed_file(code, token), code->tokens.items[token].line,
                                 libclang_string(clang.getDiagnosticSpelling(diagnostic), arena));
        clang.disposeDiagnostic(diagnostic);
    }
    sort_distinct(&unparsed->errors);
    if (unparsed->errors.count)
        find_ends(unparsed);
    return cause;
}

static bool is_spoilt(const Unparsed *unparsed, uint32_t first, uint32_t last)
{
    size_t error = first_at_least(&unparsed->errors, first);
    if (error < unparsed->errors.count && unparsed->errors.items[error] <= last)
        return true;
    for (uint32_t token = first; unparsed->spoilt.count && token <= last; token++) {
        Spelling word = spelling_at(unparsed->code, token);
        if (name_map_get(&unparsed->spoilt, word.text, word.size) &&
            !token_in(unparsed->code, token - 1, ". ->"))
            return true;
    }
    return false;
}

static enum CXChildVisitResult spoil_names(CXCursor cursor, CXCursor parent, CXClientData data)
{
    (void)parent;
    Unparsed *unparsed = data;
    uint32_t token = cursor_token(unparsed->code, cursor);
    Spelling name = spelling_at(unparsed->code, token);
    bool is_visible = clang.isDeclaration(cursor.kind) && cursor.kind != CXCursor_FieldDecl &&
                      cursor.kind != CXCursor_ParmDecl;
    if (is_visible && unparsed->code->tokens.items[token].kind == TOKEN_IDENTIFIER &&
        !spelling_in(name, "struct union enum _Static_assert " ASM_KEYWORDS))
        *name_map_at(&unparsed->spoilt, name.text, name.size) = 1;
    return cursor.kind == CXCursor_CompoundStmt ? CXChildVisit_Continue : CXChildVisit_Recurse;
}

bool is_unparsed(Unparsed *unparsed, CXCursor declaration)
{
    if (!unparsed->errors.count)
        return false;
    const Preprocessed *code = unparsed->code;
    size_t number = first_at_least(&unparsed->ends, cursor_token(code, declaration));
    uint32_t first = number ? unparsed->ends.items[number - 1] + 1 : 0,
             last = unparsed->ends.items[number];
    bool is_invalid = clang.isInvalidDeclaration(declaration);
    if (!is_invalid && !is_spoilt(unparsed, first, last))
        return false;
    /* What is wrong in a body or an initializer leaves the declaration itself sound. */
    uint32_t head_end = token_is(code, last, "}") ? code->partners[last]
                                                  : find_outside_brackets(code, first, "= ;");
    bool has_one_declarator = find_outside_brackets(code, head_end, ", ;") >= last;
    if (is_invalid || is_spoilt(unparsed, first, has_one_declarator ? head_end : last)) {
        spoil_names(declaration, declaration, unparsed);
        clang.visitChildren(declaration, spoil_names, unparsed);
    }
    return true;
}

void unparsed_free(Unparsed *unparsed)
{
    RELEASE(unparsed->errors);
    RELEASE(unparsed->ends);
    name_map_free(&unparsed->spoilt);
}

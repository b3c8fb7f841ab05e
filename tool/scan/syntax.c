#include "tool/scan/syntax.h"

enum { MAX_DEPTH = 30000 };

typedef struct {
    Arena *arena;
    Syntax *parent;
    unsigned depth;
} TreeBuilder;

static enum CXChildVisitResult add_child(CXCursor cursor, CXCursor parent, CXClientData data)
{
    (void)parent;
    const TreeBuilder *outer = data;
    Syntax *child = ARENA_NEW(outer->arena, Syntax, 1);
    *child = (Syntax){.cursor = cursor, .kind = cursor.kind, .parent = outer->parent};
    *(outer->parent->last ? &outer->parent->last->next : &outer->parent->first) = child;
    outer->parent->last = child;
    TreeBuilder inner = {outer->arena, child, outer->depth + 1};
    bool is_leaf = cursor.kind == CXCursor_IntegerLiteral || cursor.kind == CXCursor_DeclRefExpr;
    if (inner.depth > MAX_DEPTH || (!is_leaf && clang.visitChildren(cursor, add_child, &inner)))
        return CXChildVisit_Break;
    return CXChildVisit_Continue;
}

Syntax *syntax_build(CXCursor cursor, Arena *arena)
{
    Syntax top = {0};
    TreeBuilder builder = {arena, &top, 0};
    if (add_child(cursor, cursor, &builder) == CXChildVisit_Break)
        return NULL;
    top.first->parent = NULL;
    return top.first;
}

static unsigned offset_of(CXSourceLocation location)
{
    unsigned offset = 0;
    clang.getFileLocation(location, NULL, NULL, NULL, &offset);
    return offset;
}

uint32_t cursor_token(const Preprocessed *code, CXCursor cursor)
{
    return token_at(&code->tokens, offset_of(clang.getCursorLocation(cursor)));
}

TokenRange syntax_tokens(const Preprocessed *code, const Syntax *syntax)
{
    CXSourceRange extent = clang.getCursorExtent(syntax->cursor);
    return (TokenRange){token_at(&code->tokens, offset_of(clang.getRangeStart(extent))),
                        token_at(&code->tokens, offset_of(clang.getRangeEnd(extent)) - 1)};
}

const char *cursor_name(CXCursor cursor, Arena *arena)
{
    return libclang_string(clang.getCursorSpelling(cursor), arena);
}

CXType declared_type(CXCursor declaration)
{
    return clang.getCanonicalType(clang.getCursorType(declaration));
}

CXType syntax_type(const Syntax *syntax)
{
    return declared_type(syntax->cursor);
}

bool is_expression(const Syntax *syntax)
{
    return clang.isExpression(syntax->kind);
}

bool is_unary(const Syntax *syntax, enum CXUnaryOperatorKind kind)
{
    return syntax->kind == CXCursor_UnaryOperator &&
           clang.getCursorUnaryOperatorKind(syntax->cursor) == kind;
}

bool is_binary(const Syntax *syntax, enum CXBinaryOperatorKind kind)
{
    return (syntax->kind == CXCursor_BinaryOperator ||
            syntax->kind == CXCursor_CompoundAssignOperator) &&
           clang.getCursorBinaryOperatorKind(syntax->cursor) == kind;
}

/* libclang hides casts among other nodes, such as va_arg; only a cast has no tokens of its own. */
bool is_implicit_cast(const Syntax *syntax)
{
    return syntax->kind == CXCursor_UnexposedExpr && syntax->first &&
           syntax->first == syntax->last && is_expression(syntax->first) &&
           clang.equalRanges(clang.getCursorExtent(syntax->cursor),
                             clang.getCursorExtent(syntax->first->cursor));
}

bool is_wrapper(const Syntax *syntax)
{
    return syntax->first &&
           (syntax->kind == CXCursor_ParenExpr || is_unary(syntax, CXUnaryOperator_Extension));
}

Syntax *unwrapped(Syntax *syntax)
{
    while (is_wrapper(syntax) || is_implicit_cast(syntax))
        syntax = syntax->first;
    return syntax;
}

Syntax *uncast(Syntax *syntax)
{
    for (syntax = unwrapped(syntax); syntax->kind == CXCursor_CStyleCastExpr && syntax->last;)
        syntax = unwrapped(syntax->last);
    return syntax;
}

bool is_offsetof(const Preprocessed *code, const Syntax *syntax)
{
    return syntax->kind == CXCursor_UnexposedExpr &&
           token_is(code, cursor_token(code, syntax->cursor), "__builtin_offsetof");
}

bool contains_kind(const Syntax *syntax, enum CXCursorKind kind)
{
    EACH_CHILD(child, syntax)
        if (contains_kind(child, kind))
            return true;
    return syntax->kind == kind;
}

bool refers_to(Syntax *syntax, CXCursor declaration)
{
    syntax = unwrapped(syntax);
    return syntax->kind == CXCursor_DeclRefExpr &&
           clang.equalCursors(clang.getCursorReferenced(syntax->cursor), declaration);
}

const Syntax *consumer_of(const Syntax *expression)
{
    const Syntax *consumer = expression->parent;
    assert(consumer);
    while (is_wrapper(consumer) || is_implicit_cast(consumer))
        consumer = consumer->parent;
    return consumer;
}

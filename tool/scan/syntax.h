/* A tree over libclang's cursors, which can only be visited, not navigated. */
#ifndef CONSTPACK_SCAN_SYNTAX_H
#define CONSTPACK_SCAN_SYNTAX_H

#include "tool/scan/libclang.h"
#include "tool/source/preprocessed.h"
#include "tool/summary/summary.h"

typedef struct Syntax {
    CXCursor cursor;
    enum CXCursorKind kind;
    struct Syntax *parent, *first, *last, *next;
    NodeId value;                /* that the walk gave it, if it is a value */
    struct LoopCounter *counter; /* for a `for`, once asked */
} Syntax;

#define EACH_CHILD(child, syntax) for (Syntax *child = (syntax)->first; child; child = child->next)

/* NULL if it nests too deeply. */
Syntax *syntax_build(CXCursor cursor, Arena *arena);

uint32_t cursor_token(const Preprocessed *code, CXCursor cursor);
TokenRange syntax_tokens(const Preprocessed *code, const Syntax *syntax);
const char *cursor_name(CXCursor cursor, Arena *arena);
/* Canonical. */
CXType declared_type(CXCursor declaration);
/* Canonical. libclang shows a parameter declared as an array, and values made from it, as arrays.
 */
CXType syntax_type(const Syntax *syntax);

bool is_expression(const Syntax *syntax);
bool is_unary(const Syntax *syntax, enum CXUnaryOperatorKind kind);
bool is_binary(const Syntax *syntax, enum CXBinaryOperatorKind kind);
bool is_implicit_cast(const Syntax *syntax);
/* Parentheses or __extension__. */
bool is_wrapper(const Syntax *syntax);
/* Without wrappers and implicit casts. */
Syntax *unwrapped(Syntax *syntax);
/* Without explicit casts either. */
Syntax *uncast(Syntax *syntax);
/* What takes the expression's value, beyond wrappers and implicit casts. */
const Syntax *consumer_of(const Syntax *expression);
bool is_offsetof(const Preprocessed *code, const Syntax *syntax);
bool contains_kind(const Syntax *syntax, enum CXCursorKind kind);
bool refers_to(Syntax *syntax, CXCursor declaration);

#endif

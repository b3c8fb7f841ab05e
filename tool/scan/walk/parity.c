#include "tool/scan/walk/parity.h"

#include "tool/scan/walk/ranges.h"

enum { MAX_DEPTH = 8 };

Parity parity_of_sum(Parity a, Parity b)
{
    if (a == PARITY_UNKNOWN || b == PARITY_UNKNOWN)
        return PARITY_UNKNOWN;
    return a == b ? PARITY_EVEN : PARITY_ODD;
}

static bool is_positive_literal(Syntax *expression)
{
    int64_t value = 0;
    Syntax *plain = unwrapped(expression);
    return plain->kind == CXCursor_IntegerLiteral && constant_value(plain, &value) && value > 0;
}

/* Wrapping and cutting keep the lowest bit; a conversion to _Bool does not. */
static Parity parity_of(Syntax *expression, unsigned depth)
{
    CXType type = syntax_type(expression);
    int64_t value = 0;
    if (depth == MAX_DEPTH || !type_is_integer(type) || underlying_type(type).kind == CXType_Bool)
        return PARITY_UNKNOWN;
    if (is_wrapper(expression) || is_implicit_cast(expression) ||
        expression->kind == CXCursor_CStyleCastExpr)
        return parity_of(expression->last, depth + 1);
    if (expression->kind == CXCursor_IntegerLiteral && constant_value(expression, &value))
        return value % 2 ? PARITY_ODD : PARITY_EVEN;
    if (is_binary(expression, CXBinaryOperator_Shl))
        return is_positive_literal(expression->last) ? PARITY_EVEN : PARITY_UNKNOWN;
    if (expression->kind != CXCursor_BinaryOperator)
        return PARITY_UNKNOWN;
    Parity a = parity_of(expression->first, depth + 1), b = parity_of(expression->last, depth + 1);
    if (is_binary(expression, CXBinaryOperator_Mul))
        return a == PARITY_EVEN || b == PARITY_EVEN ? PARITY_EVEN : PARITY_UNKNOWN;
    bool adds =
        is_binary(expression, CXBinaryOperator_Add) || is_binary(expression, CXBinaryOperator_Sub);
    return adds ? parity_of_sum(a, b) : PARITY_UNKNOWN;
}

Parity parity_of_subscript(Syntax *index, CXType element)
{
    uint64_t bytes = type_bytes(element), scalar_bytes = type_bytes(innermost_type(element));
    if (!bytes || !scalar_bytes)
        return PARITY_UNKNOWN;
    return bytes / scalar_bytes % 2 ? parity_of(index, 0) : PARITY_EVEN;
}

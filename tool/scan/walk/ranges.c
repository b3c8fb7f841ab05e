#include "tool/scan/walk/ranges.h"

enum { MAX_RANGE_DEPTH = 24, MAX_HELPER_TOKENS = 2000 };

/* The variable that a `for` counts up, and its values in the body. */
struct LoopCounter {
    bool exists;
    CXCursor variable;
    Interval range;
};

static Interval bounded_range(Scanner *scanner, Syntax *expression, unsigned depth);

bool constant_value(const Syntax *expression, int64_t *value)
{
    CXEvalResult result = clang.Cursor_Evaluate(expression->cursor);
    bool is_integer = result && clang.EvalResult_getKind(result) == CXEval_Int;
    if (is_integer)
        *value = clang.EvalResult_getAsLongLong(result);
    if (result)
        clang.EvalResult_dispose(result);
    return is_integer;
}

static Interval range_of_type(CXType type)
{
    uint64_t bytes = type_bytes(type);
    if (!type_is_integer(type) || !bytes || bytes > 2)
        return UNBOUNDED;
    int64_t count = INT64_C(1) << (8 * bytes);
    return type_is_signed(type) ? (Interval){-count / 2, count / 2 - 1} : (Interval){0, count - 1};
}

/* A value that its type cannot hold has wrapped around. */
static Interval within_type(Interval range, CXType type)
{
    Interval limits = range_of_type(type);
    bool fits = type_is_integer(type) && type.kind != CXType_Bool && range.low >= limits.low &&
                range.high <= limits.high && (range.low >= 0 || type_is_signed(type));
    return fits ? range : limits;
}

static bool is_only_read(const Syntax *reference)
{
    const Syntax *user = reference->parent;
    while (is_wrapper(user))
        user = user->parent;
    return is_implicit_cast(user);
}

static bool is_addressed(const Syntax *reference)
{
    const Syntax *user = reference->parent;
    while (is_wrapper(user))
        user = user->parent;
    return is_unary(user, CXUnaryOperator_AddrOf) || user->kind == CXCursor_GenericSelectionExpr ||
           (user->kind == CXCursor_UnexposedExpr && !is_implicit_cast(user));
}

/* Whether the loop's body may see a value that its head did not give. */
static bool is_disturbed(Syntax *syntax, const Syntax *body, CXCursor variable, bool in_body)
{
    in_body |= syntax == body;
    if (syntax->kind == CXCursor_DeclRefExpr && refers_to(syntax, variable))
        return in_body ? !is_only_read(syntax) : is_addressed(syntax);
    if (in_body && (syntax->kind == CXCursor_LabelStmt || syntax->kind == CXCursor_CaseStmt ||
                    syntax->kind == CXCursor_DefaultStmt))
        return true;
    EACH_CHILD(child, syntax)
        if (is_disturbed(child, body, variable, in_body))
            return true;
    return false;
}

static Syntax *starting_value(Syntax *start, CXCursor variable)
{
    if (is_binary(start, CXBinaryOperator_Assign) && refers_to(start->first, variable))
        return start->last;
    Syntax *declared = start->kind == CXCursor_DeclStmt ? start->last : NULL;
    if (declared && clang.equalCursors(declared->cursor, variable) && declared->last &&
        is_expression(declared->last))
        return declared->last;
    return NULL;
}

/* for (v = low; v < high; v++) */
static struct LoopCounter find_counter(Scanner *scanner, Syntax *loop, unsigned depth)
{
    struct LoopCounter none = {0};
    Syntax *start = loop->first, *test = start->next, *step = test ? test->next : NULL;
    if (!step || step->next != loop->last ||
        !(is_binary(test, CXBinaryOperator_LT) || is_binary(test, CXBinaryOperator_LE)) ||
        !(is_unary(step, CXUnaryOperator_PostInc) || is_unary(step, CXUnaryOperator_PreInc)))
        return none;
    CXCursor variable = clang.getCursorReferenced(unwrapped(test->first)->cursor);
    Syntax *value = starting_value(start, variable);
    if (!value || !refers_to(test->first, variable) || !refers_to(step->first, variable) ||
        clang.Cursor_hasVarDeclGlobalStorage(variable) == 1 ||
        is_disturbed(scanner->tree, loop->last, variable, false) ||
        is_disturbed(test->last, test->last, variable, false))
        return none;
    Interval low = bounded_range(scanner, value, depth),
             high = bounded_range(scanner, test->last, depth);
    int64_t end = high.high + is_binary(test, CXBinaryOperator_LE);
    if (low.low < 0 || !interval_is_bounded(high) || high.low < 0 ||
        end > range_of_type(syntax_type(step)).high)
        return none;
    return (struct LoopCounter){true, variable, {low.low, GREATER(end - 1, low.low)}};
}

static Interval range_of_variable(Scanner *scanner, Syntax *reference, unsigned depth)
{
    for (Syntax *inner = reference; inner->parent; inner = inner->parent) {
        Syntax *loop = inner->parent;
        if (loop->kind != CXCursor_ForStmt || loop->last != inner)
            continue;
        if (!loop->counter) {
            loop->counter = ARENA_NEW(&scanner->arena, struct LoopCounter, 1);
            *loop->counter = find_counter(scanner, loop, depth);
        }
        if (loop->counter->exists && refers_to(reference, loop->counter->variable))
            return loop->counter->range;
    }
    return UNBOUNDED;
}

static Interval range_of_operation(Scanner *scanner, Syntax *operation, unsigned depth)
{
    Interval a = bounded_range(scanner, operation->first, depth);
    Interval b = bounded_range(scanner, operation->last, depth);
    bool b_is_positive_constant = b.low == b.high && b.low > 0;
    bool a_is_natural = a.low >= 0 || !type_is_signed(syntax_type(operation));
    switch (clang.getCursorBinaryOperatorKind(operation->cursor)) {
    case CXBinaryOperator_Add:
        return interval_add(a, b);
    case CXBinaryOperator_Sub:
        return interval_add(a, interval_scale(b, -1));
    case CXBinaryOperator_Mul:
        if (a.low == a.high)
            return interval_scale(b, a.low);
        return b.low == b.high ? interval_scale(a, b.low) : UNBOUNDED;
    case CXBinaryOperator_Div:
        return b_is_positive_constant && a.low >= 0 ? (Interval){a.low / b.low, a.high / b.low}
                                                    : UNBOUNDED;
    case CXBinaryOperator_Rem:
        return b_is_positive_constant && a_is_natural ? (Interval){0, b.low - 1} : UNBOUNDED;
    case CXBinaryOperator_And:
        if (a.low >= 0 || b.low >= 0)
            return (Interval){0, b.low >= 0 ? b.high : a.high};
        return UNBOUNDED;
    case CXBinaryOperator_Shr:
        return b_is_positive_constant && b.low < 32 && a.low >= 0
                   ? (Interval){a.low >> b.low, a.high >> b.low}
                   : UNBOUNDED;
    default:
        return UNBOUNDED;
    }
}

static Interval unchecked_range(Scanner *scanner, Syntax *expression, unsigned depth)
{
    if (is_wrapper(expression) || expression->kind == CXCursor_CStyleCastExpr ||
        is_implicit_cast(expression))
        return bounded_range(scanner, expression->last, depth);
    if (expression->kind == CXCursor_BinaryOperator)
        return range_of_operation(scanner, expression, depth);
    if (is_unary(expression, CXUnaryOperator_Minus))
        return interval_scale(bounded_range(scanner, expression->first, depth), -1);
    bool is_name = expression->kind == CXCursor_DeclRefExpr;
    if (is_name && clang.getCursorReferenced(expression->cursor).kind != CXCursor_EnumConstantDecl)
        return range_of_variable(scanner, expression, depth);
    int64_t value = 0;
    if ((is_name || is_offsetof(scanner->code, expression) ||
         expression->kind == CXCursor_IntegerLiteral ||
         expression->kind == CXCursor_CharacterLiteral || expression->kind == CXCursor_UnaryExpr) &&
        constant_value(expression, &value))
        return interval_add((Interval){value, value}, NO_SHIFT);
    return UNBOUNDED;
}

static Interval bounded_range(Scanner *scanner, Syntax *expression, unsigned depth)
{
    Interval range =
        depth < MAX_RANGE_DEPTH ? unchecked_range(scanner, expression, depth + 1) : UNBOUNDED;
    return within_type(range, syntax_type(expression));
}

Interval range_of(Scanner *scanner, Syntax *expression)
{
    return bounded_range(scanner, expression, 0);
}

static bool names_function(const Syntax *syntax, CXCursor canonical)
{
    EACH_CHILD(child, syntax)
        if (names_function(child, canonical))
            return true;
    return syntax->kind == CXCursor_DeclRefExpr &&
           clang.equalCursors(clang.getCanonicalCursor(clang.getCursorReferenced(syntax->cursor)),
                              canonical);
}

/* Gives 1 + its position, if the name is that of a parameter which keeps its first value. */
static uint32_t fixed_parameter(Scanner *scanner, Syntax *name)
{
    CXCursor function = scanner->tree->cursor;
    if (scanner->top.last - scanner->top.first > MAX_HELPER_TOKENS ||
        names_function(scanner->tree, clang.getCanonicalCursor(function)))
        return 0;
    for (int i = 0;
         name->kind == CXCursor_DeclRefExpr && i < clang.Cursor_getNumArguments(function); i++) {
        CXCursor parameter = clang.Cursor_getArgument(function, (unsigned)i);
        if (refers_to(name, parameter))
            return is_disturbed(scanner->tree, scanner->tree, parameter, true) ? 0
                                                                               : (uint32_t)i + 1;
    }
    return 0;
}

/* A product that wraps as a pointer does still moves it by a multiple. One that is cut does not. */
Scale factor_of(Scanner *scanner, Syntax *expression)
{
    while (is_wrapper(expression) ||
           (is_implicit_cast(expression) && type_is_integer(syntax_type(expression->first)) &&
            type_bytes(syntax_type(expression->first)) <= type_bytes(syntax_type(expression))))
        expression = expression->first;
    Interval range = range_of(scanner, expression);
    if (range.low == range.high && range.low > 0 && range.low <= UINT16_MAX)
        return (Scale){0, (uint32_t)range.low};
    bool may_wrap_early =
        !type_is_signed(syntax_type(expression)) &&
        type_bytes(syntax_type(expression)) * 8 < scanner->summary->target.model.pointer_bits;
    if (expression->kind != CXCursor_BinaryOperator ||
        !is_binary(expression, CXBinaryOperator_Mul) || may_wrap_early)
        return (Scale){fixed_parameter(scanner, expression), 1};
    Scale a = factor_of(scanner, expression->first), b = factor_of(scanner, expression->last);
    /* Of two parameters, the second is more often the size. */
    return (Scale){b.parameter ? b.parameter : a.parameter,
                   (uint64_t)a.bytes * b.bytes <= UINT16_MAX ? a.bytes * b.bytes : 1};
}

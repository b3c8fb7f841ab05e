#include "tool/scan/assignments.h"

#include "tool/scan/walk/ranges.h"

static uint32_t declaring_token(const Preprocessed *code, const Syntax *name)
{
    return name->kind == CXCursor_DeclRefExpr || name->kind == CXCursor_VarDecl
               ? cursor_token(code, clang.getCursorReferenced(name->cursor))
               : NO_TOKEN;
}

static void add_assignment(Assignments *assignments, const Syntax *name, Syntax *value)
{
    uint32_t token = declaring_token(assignments->code, name);
    if (token == NO_TOKEN)
        return;
    uint32_t *latest = name_map_at(&assignments->latest, &token, sizeof token);
    PUSH(assignments->all, (Assignment){value, *latest});
    *latest = (uint32_t)assignments->all.count;
}

static void collect(Assignments *assignments, Syntax *syntax)
{
    if (syntax->kind == CXCursor_VarDecl && syntax->last && is_expression(syntax->last) &&
        !type_is_array(syntax_type(syntax)))
        add_assignment(assignments, syntax, syntax->last);
    else if (syntax->kind == CXCursor_CompoundAssignOperator)
        add_assignment(assignments, unwrapped(syntax->first), syntax);
    else if (is_binary(syntax, CXBinaryOperator_Assign))
        add_assignment(assignments, unwrapped(syntax->first), syntax->last);
    EACH_CHILD(child, syntax)
        collect(assignments, child);
}

Assignments find_assignments(const Preprocessed *code, Syntax *tree)
{
    Assignments assignments = {.code = code};
    collect(&assignments, tree);
    return assignments;
}

void assignments_free(Assignments *assignments)
{
    name_map_free(&assignments->latest);
    RELEASE(assignments->all);
}

Assignment first_value(const Assignments *assignments, Syntax *expression)
{
    uint32_t token = declaring_token(assignments->code, uncast(expression));
    return (Assignment){expression, name_map_get(&assignments->latest, &token, sizeof token)};
}

ConstantStep constant_step(Syntax *expression)
{
    bool goes_back = is_binary(expression, CXBinaryOperator_Sub) ||
                     is_binary(expression, CXBinaryOperator_SubAssign);
    bool goes_on = is_binary(expression, CXBinaryOperator_Add) ||
                   is_binary(expression, CXBinaryOperator_AddAssign) ||
                   expression->kind == CXCursor_ArraySubscriptExpr;
    int64_t count = 0;
    if (!(goes_back || goes_on) || !constant_value(expression->last, &count) ||
        count <= INT32_MIN || count >= INT32_MAX)
        return (ConstantStep){0};
    CXType type = syntax_type(expression->first);
    int64_t unit = type_is_address(type) ? GREATER(bounded_type_bytes(pointee_type(type)), 1) : 1;
    return (ConstantStep){expression->first, expression->last, (goes_back ? -count : count) * unit};
}

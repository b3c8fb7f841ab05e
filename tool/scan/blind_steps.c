#include "tool/scan/blind_steps.h"

#include "tool/scan/numbers.h"
#include "tool/scan/walk/ranges.h"

static bool is_conversion(Syntax *cast)
{
    if ((cast->kind != CXCursor_CStyleCastExpr && !is_implicit_cast(cast)) ||
        syntax_type(cast).kind != CXType_Pointer)
        return false;
    return !clang.equalTypes(clang.getUnqualifiedType(pointee_type(syntax_type(cast))),
                             clang.getUnqualifiedType(pointee_type(syntax_type(uncast(cast))))) ||
           !type_is_address(syntax_type(uncast(cast)));
}

static Syntax *without_wrappers(Syntax *syntax)
{
    while (is_wrapper(syntax))
        syntax = syntax->first;
    return syntax;
}

static bool may_be_converted(const Assignments *assignments, Syntax *pointer)
{
    EACH_VALUE(each, assignments, pointer)
        if (is_conversion(without_wrappers(each.value)) &&
            uncast(each.value)->kind != CXCursor_IntegerLiteral)
            return true;
    return false;
}

/* The solver knows an address that is written out, and container_of names its struct. */
static ConstantStep step_from_unknown(const Scanner *scanner, Syntax *expression)
{
    ConstantStep step = constant_step(expression);
    if (!step.bytes)
        return step;
    Syntax *base = uncast(step.base);
    int64_t number = 0;
    bool is_known = is_unary(base, CXUnaryOperator_AddrOf) || constant_value(base, &number) ||
                    (type_is_array(syntax_type(base)) &&
                     clang.getCursorReferenced(base->cursor).kind != CXCursor_ParmDecl);
    return is_known || is_offsetof(scanner->code, uncast(step.count)) ? (ConstantStep){0} : step;
}

static bool moves_by_bytes(const Syntax *base)
{
    return !type_is_address(syntax_type(base)) || type_bytes(pointee_type(syntax_type(base))) <= 1;
}

/* bytes - 8, ((struct head *)p)[-1] and ((void **)p)[2] */
static bool steps_to_neighbour(const Scanner *scanner, const Assignments *assignments,
                               Syntax *expression)
{
    if (!is_expression(expression) || !type_is_address(syntax_type(expression->first)))
        return false;
    ConstantStep step = step_from_unknown(scanner, expression);
    if (!step.bytes)
        return false;
    if (step.bytes <= -(int64_t)pointer_bytes(scanner))
        return moves_by_bytes(step.base) || may_be_converted(assignments, step.base);
    return is_conversion(without_wrappers(step.base)) &&
           pointee_type(syntax_type(step.base)).kind == CXType_Pointer;
}

/* (void **)(bytes + 8) and (uint32_t *)(number - 8) */
static bool converts_neighbour(const Scanner *scanner, const Assignments *assignments, Syntax *cast)
{
    if (!is_conversion(cast))
        return false;
    EACH_VALUE(each, assignments, cast) {
        Syntax *value = uncast(each.value);
        bool is_address = is_unary(value, CXUnaryOperator_AddrOf);
        if (value->kind == CXCursor_ArraySubscriptExpr)
            continue;
        ConstantStep step =
            step_from_unknown(scanner, is_address ? unwrapped(value->first) : value);
        if (step.bytes && moves_by_bytes(step.base) &&
            (step.bytes <= -(int64_t)pointer_bytes(scanner) ||
             may_hold_addresses(scanner, pointee_type(syntax_type(cast)))))
            return true;
    }
    return false;
}

static bool has_blind_step(const Scanner *scanner, const Assignments *assignments, Syntax *syntax)
{
    EACH_CHILD(child, syntax)
        if (has_blind_step(scanner, assignments, child))
            return true;
    return syntax->first && (steps_to_neighbour(scanner, assignments, syntax) ||
                             converts_neighbour(scanner, assignments, syntax));
}

void note_blind_steps(Scanner *scanner, const Assignments *assignments)
{
    if (scanner->tree->kind == CXCursor_FunctionDecl &&
        has_blind_step(scanner, assignments, scanner->tree))
        add_constraint(
            scanner,
            (Constraint){CONSTRAINT_LOAD, ANYWHERE, .step.unit = LEAVES_ARRAYS, .bytes = 1}, NULL);
}

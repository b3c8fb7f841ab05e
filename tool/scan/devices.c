#include "tool/scan/devices.h"

#include "tool/scan/attributes.h"
#include "tool/scan/walk/places.h"
#include "tool/scan/walk/ranges.h"

enum { MOST_INITIALIZERS_FOLLOWED = 3, LOWEST_DEVICE_ADDRESS = 0x1000 };

static bool shows_device(Scanner *scanner, Syntax *syntax, unsigned depth);

static bool is_device_variable(Scanner *scanner, CXCursor variable, unsigned depth)
{
    if (variable.kind != CXCursor_VarDecl)
        return false;
    if (has_attribute(scanner->code, variable, "section address io"))
        return true;
    CXCursor initializer = clang.Cursor_getVarDeclInitializer(variable);
    if (declared_type(variable).kind != CXType_Pointer || clang.Cursor_isNull(initializer) ||
        depth == MOST_INITIALIZERS_FOLLOWED)
        return false;
    Syntax *value = syntax_build(initializer, &scanner->arena);
    return !value || shows_device(scanner, value, depth + 1);
}

static bool shows_device(Scanner *scanner, Syntax *syntax, unsigned depth)
{
    CXType type = syntax_type(syntax);
    if (!is_expression(syntax) || (!type_is_address(type) && !is_lvalue(syntax)))
        return false;
    if (type_is_volatile(type.kind == CXType_Pointer ? pointee_type(type) : type))
        return true;
    if (syntax->kind == CXCursor_CStyleCastExpr && !type_is_address(syntax_type(syntax->last)))
        return !token_is(scanner->code, cursor_token(scanner->code, syntax->last->cursor), "0");
    if (syntax->kind == CXCursor_DeclRefExpr)
        return is_device_variable(scanner, clang.getCursorReferenced(syntax->cursor), depth);
    EACH_CHILD(child, syntax)
        if (shows_device(scanner, child, depth))
            return true;
    return false;
}

bool may_be_device(Scanner *scanner, Syntax *pointer)
{
    return shows_device(scanner, pointer, 0);
}

/* A mask or a small term is no sign, since allocators align their blocks with those. */
static bool has_fixed_base(const Syntax *number)
{
    int64_t value = 0;
    if (is_wrapper(number) || is_implicit_cast(number) || number->kind == CXCursor_CStyleCastExpr)
        return has_fixed_base(number->last);
    if (constant_value(number, &value))
        return value >= LOWEST_DEVICE_ADDRESS;
    return (is_binary(number, CXBinaryOperator_Add) || is_binary(number, CXBinaryOperator_Or)) &&
           (has_fixed_base(number->first) || has_fixed_base(number->last));
}

static bool shows_fixed_address(const Syntax *syntax)
{
    if (!is_expression(syntax) || (!type_is_address(syntax_type(syntax)) && !is_lvalue(syntax)))
        return false;
    if (syntax->kind == CXCursor_CStyleCastExpr && type_is_integer(syntax_type(syntax->last)))
        return has_fixed_base(syntax->last);
    EACH_CHILD(child, syntax)
        if (shows_fixed_address(child))
            return true;
    return false;
}

bool hands_on_fixed_address(const Constraint *constraint, const Syntax *at)
{
    return at && constraint->from == ANYWHERE &&
           (constraint->kind == CONSTRAINT_MOVE || constraint->kind == CONSTRAINT_STORE) &&
           shows_fixed_address(at);
}

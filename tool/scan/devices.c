#include "tool/scan/devices.h"

#include "tool/scan/attributes.h"
#include "tool/scan/walk/places.h"

enum { MOST_INITIALIZERS_FOLLOWED = 3 };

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

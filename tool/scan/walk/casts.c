#include "tool/scan/walk/casts.h"

#include "tool/scan/walk/expressions.h"
#include "tool/scan/walk/nulls.h"
#include "tool/scan/walk/opaque.h"
#include "tool/scan/walk/symbols.h"

static NodeId convert_pointer(Scanner *scanner, Syntax *cast, NodeId value)
{
    CXType to = syntax_type(cast), from = syntax_type(cast->last);

    if (type_is_const(pointee_type(from)) && !type_is_const(pointee_type(to)))
        add_access(scanner, value, USE_UNCONST, NO_SHIFT, "its const is cast away", cast);
    if (value < FIRST_NODE ||
        scanner->summary->nodes.items[value].element == element_hash(to, &scanner->arena))
        return value;
    NodeId converted = add_temporary(scanner, to);
    add_flow(scanner, value, converted, NO_SHIFT, cast);
    return converted;
}

NodeId value_of_cast(Scanner *scanner, Syntax *cast)
{
    Syntax *operand = cast->last;
    for (Syntax *type_part = cast->first; type_part != operand; type_part = type_part->next)
        walk(scanner, type_part);
    NodeId value = value_of(scanner, operand);
    CXType to = syntax_type(cast), from = syntax_type(operand);
    if (to.kind == CXType_Void || to.kind == CXType_Bool)
        return NO_POINTER;
    if (type_is_address(to) && type_is_address(from))
        return value == NULL_POINTER ? value : convert_pointer(scanner, cast, value);
    if (type_is_address(to)) {
        add_escape(scanner, value, NOT_UNDERSTOOD, cast);
        return makes_null(scanner, cast) ? NULL_POINTER : unknown_value(scanner, cast);
    }
    /* A cast to a union names none of its members. */
    if (to.kind == CXType_Record &&
        !clang.equalTypes(clang.getUnqualifiedType(to), clang.getUnqualifiedType(from)))
        expose_type(scanner, to);
    if (from.kind == CXType_Atomic || to.kind == CXType_Atomic)
        expose_type(scanner, from);
    add_access(scanner, value, USE_INTEGER, UNBOUNDED, "its address is converted to an integer",
               cast);
    return NO_POINTER;
}

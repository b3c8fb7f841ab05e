#include "tool/scan/walk/casts.h"

#include "tool/scan/walk/calls.h"
#include "tool/scan/walk/expressions.h"
#include "tool/scan/walk/opaque.h"
#include "tool/scan/walk/ranges.h"
#include "tool/scan/walk/symbols.h"

static bool is_null_constant(Syntax *expression)
{
    int64_t value = 1;
    Syntax *plain = uncast(expression);
    return plain->kind == CXCursor_IntegerLiteral && constant_value(plain, &value) && value == 0;
}

static bool points_to_same_record(CXType a, CXType b)
{
    return clang.equalTypes(clang.getUnqualifiedType(innermost_type(pointee_type(a))),
                            clang.getUnqualifiedType(innermost_type(pointee_type(b))));
}

static NodeId convert_pointer(Scanner *scanner, Syntax *cast, NodeId value)
{
    CXType to = syntax_type(cast), from = syntax_type(cast->last);
    if (!points_to_same_record(from, to) && !is_fresh_memory(scanner, cast->last)) {
        expose_type(scanner, from);
        expose_type(scanner, to);
    }
    if (value == ANYWHERE ||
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
        return value == NO_POINTER ? NO_POINTER : convert_pointer(scanner, cast, value);
    if (type_is_address(to))
        return is_null_constant(operand) ? NO_POINTER : unknown_value(scanner, cast);
    note_type(scanner, to);
    if (type_is_address(from) || from.kind == CXType_Atomic || to.kind == CXType_Atomic)
        expose_type(scanner, from);
    add_escape(scanner, value, "its address is converted to an integer", cast);
    return NO_POINTER;
}

#include "tool/scan/walk/casts.h"

#include "tool/scan/alignment_tests.h"
#include "tool/scan/numbers.h"
#include "tool/scan/walk/expressions.h"
#include "tool/scan/walk/loads.h"
#include "tool/scan/walk/nulls.h"

NodeId value_of_cast(Scanner *scanner, Syntax *cast)
{
    Syntax *operand = cast->last;
    for (Syntax *type_part = cast->first; type_part != operand; type_part = type_part->next)
        walk(scanner, type_part);
    CXType to = syntax_type(cast), from = syntax_type(operand);
    NodeId value =
        to.kind == CXType_Pointer ? load_number_as_pointer(scanner, operand) : NO_POINTER;
    if (value)
        return value;
    value = value_of(scanner, operand);
    Use sign = {value, .kind = USE_REPROGRAM};
    if (to.kind == CXType_Void || to.kind == CXType_Bool ||
        note_alignment_test(scanner, cast, value))
        return NO_POINTER;
    bool is_address = type_is_address(from) || (value >= FIRST_NODE && is_word(scanner, from));
    if (is_address && is_word(scanner, to)) {
        add_use(scanner, sign, BECOMES_NUMBER, cast);
        return value >= FIRST_NODE ? value : NO_POINTER;
    }
    if (is_address && type_is_address(to)) {
        if (type_is_const(pointee_type(from)) && !type_is_const(pointee_type(to)))
            add_use(scanner, sign, "its const is cast away", cast);
        CXType target = clang.getUnqualifiedType(pointee_type(to));
        if (value < FIRST_NODE || target.kind != CXType_Record || !type_holds_pointers(target) ||
            clang.equalTypes(target, clang.getUnqualifiedType(pointee_type(from))))
            return value;
        /* This may be container_of, so the pointer leaves its member arrays. */
        NodeId freed = add_temporary(scanner);
        add_constraint(
            scanner, (Constraint){CONSTRAINT_MOVE, value, freed, .step.unit = LEAVES_ARRAYS}, cast);
        return freed;
    }
    if (to.kind == CXType_Record &&
        clang.equalTypes(clang.getUnqualifiedType(to), clang.getUnqualifiedType(from)))
        return value;
    const char *why = type_is_integer(to) ? BECOMES_NUMBER : NOT_UNDERSTOOD;
    add_escape(scanner, value, why, cast);
    add_use(scanner, sign, why, cast);
    return type_is_address(to) && makes_null(scanner, cast) ? NULL_POINTER : unknown_value(cast);
}

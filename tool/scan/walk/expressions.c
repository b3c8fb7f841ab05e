#include "tool/scan/walk/expressions.h"

#include "tool/scan/assembly.h"
#include "tool/scan/literals.h"
#include "tool/scan/measures.h"
#include "tool/scan/numbers.h"
#include "tool/scan/walk/calls.h"
#include "tool/scan/walk/casts.h"
#include "tool/scan/walk/functions.h"
#include "tool/scan/walk/library.h"
#include "tool/scan/walk/loads.h"
#include "tool/scan/walk/nulls.h"
#include "tool/scan/walk/ranges.h"
#include "tool/scan/walk/symbols.h"
#include "tool/scan/walk/variables.h"
#include "tool/scan/walk/variadic.h"

Interval scaled_to_bytes(Interval elements, CXType element)
{
    return type_bytes(element) ? interval_scale(elements, (int64_t)type_bytes(element)) : UNBOUNDED;
}

NodeId load_from(Scanner *scanner, const Place *place, const Syntax *at)
{
    note_read(scanner, place, at);
    return load(scanner, place->location, place->type, at);
}

static NodeId value_of_lvalue(Scanner *scanner, Syntax *lvalue)
{
    Place place = place_of(scanner, lvalue);
    if (type_is_function(place.type) && !place.location.is_variable)
        return place.pointer;
    if (place.is_array)
        return address_of(scanner, &place, lvalue);
    return load_from(scanner, &place, lvalue);
}

static NodeId value_of_address(Scanner *scanner, Syntax *operation)
{
    if (type_is_function(pointee_type(syntax_type(operation))) && !is_lvalue(operation->first))
        return value_of(scanner, operation->first);
    Place place = place_of(scanner, operation->first);
    if (place.name_use && !place.term_count)
        scanner->summary->name_uses.items[place.name_use - 1].kind = NAME_ADDRESSED;
    return address_of(scanner, &place, operation);
}

/* `count` is the expression that gives so many elements, or NULL. */
static void add_sum(Scanner *scanner, Constraint move, Syntax *count, Interval elements,
                    Syntax *sum)
{
    CXType pointee = pointee_type(syntax_type(sum));
    move.kind = CONSTRAINT_MOVE;
    move.step = step_by(pointee, elements);
    move.range = scaled_to_bytes(elements, pointee);
    move.layout = layout_of_struct(pointee);
    if (count && move.step.shift.stride) {
        move.scale = factor_of(scanner, count);
        move.step.shift =
            shift_add((Shift){0}, 0, (uint64_t)move.step.shift.stride * move.scale.bytes);
    }
    /* The offsets stay the same, but the first step shows whether it leaves a member array. */
    if (sum->kind != CXCursor_BinaryOperator)
        move.step.shift =
            shift_add(move.step.shift,
                      known_move(scanner, sum) * (int64_t)GREATER(type_bytes(pointee), 1), 0);
    add_constraint(scanner, move, sum);
}

/* ++, --, += and their kin. */
static NodeId value_of_update(Scanner *scanner, Syntax *update)
{
    Place place = place_of(scanner, update->first);
    if (update->last != update->first)
        walk_leaked(scanner, update->last, NOT_UNDERSTOOD);
    note_write(scanner, &place, update);
    NodeId value = NO_POINTER;
    if (type_is_address(place.type)) {
        value = place.location.is_variable ? place.location.base : add_temporary(scanner);
        Constraint move = {.from = load(scanner, place.location, place.type, update), .to = value};
        add_sum(scanner, move, update->last != update->first ? update->last : NULL, UNBOUNDED,
                update);
    }
    if (!place.location.is_variable)
        store(scanner, place.location, place.type, value, update);
    return value;
}

static NodeId value_of_unary(Scanner *scanner, Syntax *operation)
{
    switch (clang.getCursorUnaryOperatorKind(operation->cursor)) {
    case CXUnaryOperator_AddrOf:
        return value_of_address(scanner, operation);
    case CXUnaryOperator_PostInc:
    case CXUnaryOperator_PostDec:
    case CXUnaryOperator_PreInc:
    case CXUnaryOperator_PreDec:
        return value_of_update(scanner, operation);
    case CXUnaryOperator_Plus:
    case CXUnaryOperator_Minus:
    case CXUnaryOperator_Not:
    case CXUnaryOperator_LNot:
        value_of(scanner, operation->first);
        return NO_POINTER;
    default:
        walk_unknown(scanner, operation);
        return unknown_value(operation);
    }
}

static NodeId value_of_assignment(Scanner *scanner, Syntax *assignment)
{
    Place place = place_of(scanner, assignment->first);
    NodeId value = value_of(scanner, assignment->last);
    note_write(scanner, &place, assignment);
    store(scanner, place.location, place.type, value, assignment->last);
    return value;
}

static NodeId join(Scanner *scanner, NodeId a, NodeId b, const Syntax *at)
{
    if (a < FIRST_NODE && b < FIRST_NODE)
        return GREATER(a, b);
    NodeId joined = add_temporary(scanner);
    add_move(scanner, a, joined, at);
    add_move(scanner, b, joined, at);
    return joined;
}

static NodeId value_of_offset(Scanner *scanner, Syntax *sum, NodeId pointer, Syntax *count)
{
    if (pointer < FIRST_NODE)
        return pointer == ELSEWHERE ? ELSEWHERE : ANYWHERE;
    Interval elements =
        interval_scale(range_of(scanner, count), is_binary(sum, CXBinaryOperator_Sub) ? -1 : 1);
    NodeId moved = add_temporary(scanner);
    add_sum(scanner, (Constraint){.from = pointer, .to = moved}, count, elements, sum);
    return moved;
}

static NodeId value_of_binary(Scanner *scanner, Syntax *operation)
{
    enum CXBinaryOperatorKind kind = clang.getCursorBinaryOperatorKind(operation->cursor);
    if (kind == CXBinaryOperator_Assign)
        return value_of_assignment(scanner, operation);
    NodeId left = value_of(scanner, operation->first), right = value_of(scanner, operation->last);
    if (kind == CXBinaryOperator_Comma)
        return right;
    if (kind == CXBinaryOperator_LAnd || kind == CXBinaryOperator_LOr)
        return NO_POINTER;
    if (type_is_address(syntax_type(operation)))
        return value_of_offset(scanner, operation, GREATER(left, right),
                               left ? operation->last : operation->first);
    bool tests_for_null = kind == CXBinaryOperator_EQ || kind == CXBinaryOperator_NE;
    if (left < ELSEWHERE || right < ELSEWHERE) {
        if (tests_for_null)
            add_flags(scanner, GREATER(left, right), NODE_TESTED);
        else
            add_escape(scanner, GREATER(left, right), "its address is used as a number", operation);
        return NO_POINTER;
    }
    add_use(scanner,
            (Use){left, USE_COMPARE, UNBOUNDED, .other = right, .is_ordered = !tests_for_null},
            "its address is compared", operation);
    return NO_POINTER;
}

static NodeId value_of_choice(Scanner *scanner, Syntax *choice)
{
    value_of(scanner, choice->first);
    NodeId a = value_of(scanner, choice->first->next), b = value_of(scanner, choice->last);
    return join(scanner, a, b, choice);
}

/* ({ ...; value; }) */
static NodeId value_of_statements(Scanner *scanner, Syntax *expression)
{
    Syntax *block = expression->first;
    NodeId value = NO_POINTER;
    EACH_CHILD(statement, block) {
        Syntax *plain = statement;
        while (plain->kind == CXCursor_LabelStmt && plain->last)
            plain = plain->last;
        if (is_expression(plain))
            value = value_of(scanner, plain);
        else
            walk(scanner, plain);
    }
    return may_be_pointer(syntax_type(expression)) ? value : NO_POINTER;
}

static NodeId value_of_name(Scanner *scanner, Syntax *reference)
{
    CXCursor named = clang.getCursorReferenced(reference->cursor);
    scanner->is_explained[cursor_token(scanner->code, reference->cursor)] = true;
    if (named.kind != CXCursor_FunctionDecl)
        return NO_POINTER;
    NodeId allocator = allocator_node(scanner, named);
    return allocator ? allocator : symbol_node(scanner, named);
}

static NodeId value_of_other(Scanner *scanner, Syntax *expression)
{
    switch (expression->kind) {
    case CXCursor_IntegerLiteral:
    case CXCursor_FloatingLiteral:
    case CXCursor_CharacterLiteral:
        return NO_POINTER;
    case CXCursor_StringLiteral:
        return note_literal(scanner, expression);
    case CXCursor_DeclRefExpr:
        return value_of_name(scanner, expression);
    case CXCursor_CStyleCastExpr:
        return value_of_cast(scanner, expression);
    case CXCursor_UnaryOperator:
        return value_of_unary(scanner, expression);
    case CXCursor_BinaryOperator:
        return value_of_binary(scanner, expression);
    case CXCursor_CompoundAssignOperator:
        return value_of_update(scanner, expression);
    case CXCursor_ConditionalOperator:
        return value_of_choice(scanner, expression);
    case CXCursor_CallExpr:
        return value_of_call(scanner, expression);
    case CXCursor_StmtExpr:
        return value_of_statements(scanner, expression);
    case CXCursor_GenericSelectionExpr:
        return value_of_selection(scanner, expression);
    case CXCursor_CompoundLiteralExpr:
        return value_of_lvalue(scanner, expression);
    case CXCursor_UnaryExpr:
        walk_size_query(scanner, expression);
        return NO_POINTER;
    default:
        walk_unknown(scanner, expression);
        return unknown_value(expression);
    }
}

static NodeId value_by_kind(Scanner *scanner, Syntax *expression)
{
    NodeId fetched = is_kept_as_address(scanner, expression)
                         ? load_number_as_pointer(scanner, expression)
                         : NO_POINTER;
    if (fetched || walk_progmem_read(scanner, expression) ||
        walk_fetch(scanner, expression, &fetched))
        return fetched;
    if (is_wrapper(expression))
        return value_of(scanner, expression->first);
    if (is_implicit_cast(expression))
        return value_of_cast(scanner, expression);
    return is_lvalue(expression) ? value_of_lvalue(scanner, expression)
                                 : value_of_other(scanner, expression);
}

NodeId value_of(Scanner *scanner, Syntax *expression)
{
    const Syntax *outer = scanner->at;
    scanner->at = expression;
    NodeId value = value_by_kind(scanner, expression);
    if (value && type_is_integer(syntax_type(expression)) &&
        !is_only_carried(scanner, expression)) {
        add_escape(scanner, value, BECOMES_NUMBER, expression);
        value = NO_POINTER;
    }
    if (value >= FIRST_NODE && is_truth_test(expression))
        add_flags(scanner, value, NODE_TESTED);
    /* Whatever the case above overlooked, a pointer never passes for nothing. */
    if (value == NO_POINTER)
        value = unknown_value(expression);
    scanner->at = outer;
    return expression->value = value;
}

static void walk_assembly(Scanner *scanner, Syntax *statement)
{
    walk_unknown(scanner, statement);
    if (!asm_keeps_to_operands(scanner->code, syntax_tokens(scanner->code, statement)))
        note_register_access(scanner);
}

static void walk_return(Scanner *scanner, Syntax *statement)
{
    Syntax *result = statement->first;
    if (result && syntax_type(result).kind == CXType_Void)
        value_of(scanner, result);
    else if (result)
        store(scanner, result_in(scanner->owner), syntax_type(result), value_of(scanner, result),
              result);
}

void walk(Scanner *scanner, Syntax *syntax)
{
    scanner->at = syntax;
    if (is_measured(scanner, syntax)) {
        walk_unevaluated(scanner, syntax);
    } else if (is_expression(syntax)) {
        value_of(scanner, syntax);
    } else if (syntax->kind == CXCursor_VarDecl) {
        walk_variable(scanner, syntax);
    } else if (syntax->kind == CXCursor_ReturnStmt) {
        walk_return(scanner, syntax);
    } else if (syntax->kind == CXCursor_GCCAsmStmt || syntax->kind == CXCursor_MSAsmStmt) {
        walk_assembly(scanner, syntax);
    } else {
        EACH_CHILD(child, syntax)
            walk(scanner, child);
    }
}

#include "tool/scan/expressions.h"

#include "tool/scan/calls.h"
#include "tool/scan/initializers.h"
#include "tool/scan/loads.h"
#include "tool/scan/ranges.h"
#include "tool/scan/symbols.h"
#include "tool/scan/variables.h"

#define TYPEOF_KEYWORDS "typeof __typeof __typeof__ typeof_unqual __typeof_unqual__"

static const char not_understood[] = "it is used in a way that is not understood";

Interval scaled_to_bytes(Interval elements, CXType element)
{
    return type_bytes(element) ? interval_scale(elements, (int64_t)type_bytes(element)) : UNBOUNDED;
}

static NodeId unknown_value(Scanner *scanner, const Syntax *expression)
{
    expose_type(scanner, syntax_type(expression));
    return type_is_address(syntax_type(expression)) ? ANYWHERE : NO_POINTER;
}

void walk_leaked(Scanner *scanner, Syntax *expression, const char *why)
{
    NodeId value = value_of(scanner, expression);
    add_escape(scanner, value, why, expression);
    if (value != NO_POINTER || !type_is_address(syntax_type(expression)))
        expose_type(scanner, syntax_type(expression));
}

static bool is_typeof_operand(const Scanner *scanner, const Syntax *expression)
{
    return expression->kind == CXCursor_ParenExpr &&
           token_in(scanner->code, cursor_token(scanner->code, expression->cursor) - 1,
                    TYPEOF_KEYWORDS);
}

static bool is_measured(const Scanner *scanner, const Syntax *expression)
{
    return is_typeof_operand(scanner, expression) &&
           !type_is_variably_sized(syntax_type(expression));
}

/* An operand that no cast has turned into a value may be written, or have its address kept. */
static void walk_unknown_operand(Scanner *scanner, Syntax *operand)
{
    if (!is_expression(operand) || is_measured(scanner, operand)) {
        walk(scanner, operand);
        return;
    }
    expose_type(scanner, syntax_type(operand));
    NodeId touched = NO_POINTER;
    if (is_lvalue(operand)) {
        Place place = place_of(scanner, operand);
        add_flags(scanner, place.slot, NODE_EXPOSED);
        expose_type(scanner, place.holder);
        touched = place.pointer;
    } else {
        touched = value_of(scanner, operand);
    }
    add_access(scanner, touched, USE_PIN, UNBOUNDED, not_understood, operand);
}

void walk_unknown(Scanner *scanner, Syntax *syntax)
{
    EACH_CHILD(child, syntax)
        walk_unknown_operand(scanner, child);
}

static void walk_unevaluated(Scanner *scanner, const Syntax *syntax)
{
    if (syntax->kind == CXCursor_DeclRefExpr)
        note_name(scanner, syntax, NAME_MEASURED);
    EACH_CHILD(child, syntax)
        walk_unevaluated(scanner, child);
}

/* The size of a variable-length array is computed, with its operand (C11 6.5.3.4). */
static void walk_size_query(Scanner *scanner, Syntax *query)
{
    int64_t size = 0;
    bool asks_size = token_is(scanner->code, cursor_token(scanner->code, query->cursor), "sizeof");
    /* __alignof__ of any other lvalue may answer for the variable, not for its type. */
    bool is_of_element =
        query->first && unwrapped(query->first)->kind == CXCursor_ArraySubscriptExpr;
    if (!constant_value(query, &size) || !(asks_size || is_of_element))
        walk_unknown(scanner, query);
    else
        walk_unevaluated(scanner, query);
}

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
        scanner->facts->nodes.items[value].element == element_hash(to, &scanner->arena))
        return value;
    NodeId converted = add_temporary(scanner, to);
    add_flow(scanner, value, converted, NO_SHIFT, cast);
    return converted;
}

static NodeId value_of_cast(Scanner *scanner, Syntax *cast)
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

NodeId load_from(Scanner *scanner, const Place *place, const Syntax *at)
{
    note_read(scanner, place, at);
    return type_is_address(place->type) ? place->slot : NO_POINTER;
}

static NodeId value_of_lvalue(Scanner *scanner, Syntax *lvalue)
{
    Place place = place_of(scanner, lvalue);
    if (place.is_array)
        return address_of(scanner, &place, place.type, lvalue);
    return load_from(scanner, &place, lvalue);
}

static NodeId value_of_address(Scanner *scanner, Syntax *operation)
{
    Place place = place_of(scanner, operation->first);
    if (place.name_use && !place.term_count)
        scanner->facts->name_uses.items[place.name_use - 1].kind = NAME_ADDRESSED;
    return address_of(scanner, &place, syntax_type(operation), operation);
}

/* ++, --, += and their kin. */
static NodeId value_of_update(Scanner *scanner, Syntax *update)
{
    Place place = place_of(scanner, update->first);
    if (update->last != update->first)
        walk_leaked(scanner, update->last, not_understood);
    note_write(scanner, &place, update);
    if (!type_is_address(place.type))
        return NO_POINTER;
    add_flow(scanner, place.slot, place.slot, UNBOUNDED, update);
    return place.slot;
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
        return unknown_value(scanner, operation);
    }
}

static NodeId value_of_assignment(Scanner *scanner, Syntax *assignment)
{
    Place place = place_of(scanner, assignment->first);
    NodeId value = value_of(scanner, assignment->last);
    note_write(scanner, &place, assignment);
    add_flow(scanner, value, place.slot, NO_SHIFT, assignment->last);
    return value;
}

static NodeId join(Scanner *scanner, NodeId a, NodeId b, CXType type, const Syntax *at)
{
    if (a < FIRST_NODE && b < FIRST_NODE)
        return GREATER(a, b);
    NodeId joined = add_temporary(scanner, type);
    add_flow(scanner, a, joined, NO_SHIFT, at);
    add_flow(scanner, b, joined, NO_SHIFT, at);
    return joined;
}

static NodeId value_of_offset(Scanner *scanner, Syntax *sum, NodeId pointer, Syntax *count)
{
    if (pointer < FIRST_NODE)
        return ANYWHERE;
    Interval elements =
        interval_scale(range_of(scanner, count), is_binary(sum, CXBinaryOperator_Sub) ? -1 : 1);
    NodeId moved = add_temporary(scanner, syntax_type(sum));
    add_flow(scanner, pointer, moved, scaled_to_bytes(elements, pointee_type(syntax_type(sum))),
             sum);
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
    if (!left || !right) {
        if (!tests_for_null)
            add_escape(scanner, GREATER(left, right), "its address is used as a number", operation);
        return NO_POINTER;
    }
    add_access(scanner, join(scanner, left, right, syntax_type(operation->first), operation),
               USE_COMPARE, UNBOUNDED, "its address is compared", operation);
    return NO_POINTER;
}

static NodeId value_of_choice(Scanner *scanner, Syntax *choice)
{
    value_of(scanner, choice->first);
    NodeId a = value_of(scanner, choice->first->next), b = value_of(scanner, choice->last);
    return join(scanner, a, b, syntax_type(choice), choice);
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
    return type_is_address(syntax_type(expression)) ? value : NO_POINTER;
}

static NodeId value_of_selection(Scanner *scanner, Syntax *selection)
{
    walk_unevaluated(scanner, selection->first);
    const Syntax *user = selection->parent;
    while (is_wrapper(user))
        user = user->parent;
    for (Syntax *choice = selection->first->next; choice; choice = choice->next) {
        if (is_implicit_cast(user) && is_expression(choice) && !is_typeof_operand(scanner, choice))
            walk_leaked(scanner, choice, not_understood);
        else
            walk_unknown_operand(scanner, choice);
    }
    return unknown_value(scanner, selection);
}

static NodeId value_of_name(Scanner *scanner, Syntax *reference)
{
    CXCursor named = clang.getCursorReferenced(reference->cursor);
    scanner->is_explained[cursor_token(scanner->code, reference->cursor)] = true;
    if (named.kind != CXCursor_FunctionDecl)
        return NO_POINTER;
    expose_function(scanner, named);
    return ANYWHERE;
}

static NodeId value_of_other(Scanner *scanner, Syntax *expression)
{
    switch (expression->kind) {
    case CXCursor_IntegerLiteral:
    case CXCursor_FloatingLiteral:
    case CXCursor_CharacterLiteral:
        return NO_POINTER;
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
        return value_of_compound_literal(scanner, expression);
    case CXCursor_UnaryExpr:
        walk_size_query(scanner, expression);
        return NO_POINTER;
    default:
        walk_unknown(scanner, expression);
        return unknown_value(scanner, expression);
    }
}

NodeId value_of(Scanner *scanner, Syntax *expression)
{
    if (walk_progmem_read(scanner, expression))
        return NO_POINTER;
    if (is_wrapper(expression))
        return value_of(scanner, expression->first);
    if (is_implicit_cast(expression))
        return value_of_cast(scanner, expression);
    return is_lvalue(expression) ? value_of_lvalue(scanner, expression)
                                 : value_of_other(scanner, expression);
}

static void walk_return(Scanner *scanner, Syntax *statement)
{
    if (statement->first)
        add_flow(scanner, value_of(scanner, statement->first), scanner->result, NO_SHIFT,
                 statement->first);
}

void walk(Scanner *scanner, Syntax *syntax)
{
    if (is_measured(scanner, syntax)) {
        walk_unevaluated(scanner, syntax);
    
    } else if (is_expression(syntax)) {
        value_of(scanner, syntax);
    } else if (syntax->kind == CXCursor_VarDecl) {
        walk_variable(scanner, syntax);
    } else if (syntax->kind == CXCursor_ReturnStmt) {
        walk_return(scanner, syntax);
    } else if (syntax->kind == CXCursor_GCCAsmStmt || syntax->kind == CXCursor_MSAsmStmt) {
        walk_unknown(scanner, syntax);
    } else {
        EACH_CHILD(child, syntax)
            walk(scanner, child);
    }
}

#include "tool/scan/typing/rules.h"

#include "tool/scan/typing/pointers.h"
#include "tool/scan/typing/positions.h"
#include "tool/scan/walk/loads.h"
#include "tool/scan/walk/opaque.h"
#include "tool/scan/walk/ranges.h"

#include <string.h>

static PointerId type_of(Scanner *scanner, Syntax *expression);
static void type_statement(Scanner *scanner, Syntax *syntax);

static PointerId copy_of(Scanner *scanner, PointerId pointer)
{
    PointerId copy = new_pointer(scanner);
    add_assignment(scanner, pointer, copy);
    return copy;
}

/* The pointer that a variable or member is; NO_POINTER for any other lvalue. */
static PointerId named_pointer(Scanner *scanner, const Syntax *lvalue)
{
    bool is_named = lvalue->kind == CXCursor_DeclRefExpr || lvalue->kind == CXCursor_MemberRefExpr;
    return is_named ? held_pointer(scanner, clang.getCursorReferenced(lvalue->cursor)) : NO_POINTER;
}

/* The pointer through which the lvalue is reached. */
static PointerId base_of(Scanner *scanner, Syntax *lvalue)
{
    if (is_wrapper(lvalue))
        return base_of(scanner, lvalue->first);
    if (!is_lvalue(lvalue)) {
        PointerId function = type_of(scanner, lvalue);
        return type_is_address(syntax_type(lvalue)) ? function : ANYWHERE;
    }
    if (lvalue->kind == CXCursor_DeclRefExpr)
        return array_pointer(scanner, clang.getCursorReferenced(lvalue->cursor));
    if (lvalue->kind == CXCursor_MemberRefExpr && !type_is_address(syntax_type(lvalue->first)))
        return base_of(scanner, lvalue->first);
    PointerId base = NO_POINTER;
    EACH_CHILD(operand, lvalue) {
        PointerId value = type_of(scanner, operand);
        base = GREATER(base, value);
    }
    return base;
}

static PointerId address_of_lvalue(Scanner *scanner, Syntax *lvalue)
{
    while (is_wrapper(lvalue))
        lvalue = lvalue->first;
    PointerId address = base_of(scanner, lvalue),
              held = is_lvalue(lvalue) ? named_pointer(scanner, lvalue) : NO_POINTER;
    Whereabouts where = whereabouts_of(scanner, lvalue);
    /* A pointer into a member array stays in that array. */
    if (where.is_member && type_is_array(syntax_type(lvalue)))
        where.position = NO_POSITION;
    if (!where.variable)
        address = moved_pointer(scanner, address, where.position);
    else if (where.position != NO_POSITION && syntax_type(where.variable).kind == CXType_Record)
        address = pointer_into(scanner, syntax_type(where.variable), where.position);
    if (!held)
        return address;
    address = copy_of(scanner, address);
    add_rule(scanner, RULE_OFFER, address, held, LABEL_POINTEE);
    return address;
}

static void add_access_rules(Scanner *scanner, PointerId base, const Syntax *lvalue, PointerId held)
{
    Whereabouts where = whereabouts_of(scanner, lvalue);
    CpKind kind = CP_UNSIGNED;
    bool is_scalar = held || scalar_kind(syntax_type(lvalue), &kind);
    add_access_rule(scanner, base, is_scalar ? where.position : NO_POSITION, held, lvalue);
    if (!is_scalar || !where.outermost_union || where.union_position == NO_POSITION)
        return;
    CXType type = syntax_type(where.outermost_union);
    PointerId in_union =
        pointer_into(scanner, type_is_address(type) ? pointee_type(type) : type, 0);
    add_access_rule(scanner, in_union, where.union_position, held, NULL);
}

/* Reads the lvalue, and stores `stored` in it. Gives the pointer that it holds. */
static PointerId type_of_access(Scanner *scanner, Syntax *lvalue, PointerId stored)
{
    while (is_wrapper(lvalue))
        lvalue = lvalue->first;
    PointerId base = base_of(scanner, lvalue),
              held = is_lvalue(lvalue) ? named_pointer(scanner, lvalue) : NO_POINTER;
    if (held) {
        add_assignment(scanner, stored, held);
    } else if (syntax_type(lvalue).kind == CXType_Pointer) {
        held = new_pointer(scanner);
        add_rule(scanner, RULE_TAKE, base, held, LABEL_POINTEE);
        add_rule(scanner, RULE_GIVE, base, stored, LABEL_POINTEE);
    } else {
        add_assignment(scanner, stored, ANYWHERE);
    }
    add_access_rules(scanner, base, lvalue, held);
    return held;
}

static PointerId type_of_lvalue(Scanner *scanner, Syntax *lvalue)
{
    CXType type = syntax_type(lvalue);
    bool is_parameter = lvalue->kind == CXCursor_DeclRefExpr &&
                        clang.getCursorReferenced(lvalue->cursor).kind == CXCursor_ParmDecl;
    bool decays = type_is_address(type) && type.kind != CXType_Pointer && !is_parameter;
    return decays ? address_of_lvalue(scanner, lvalue)
                  : type_of_access(scanner, lvalue, NO_POINTER);
}

static bool is_of_library(Scanner *scanner, CXCursor function)
{
    return is_in_system_header(scanner, clang.getCanonicalCursor(function)) ||
           starts_with(cursor_name(function, &scanner->arena), "__builtin_");
}

/* The library follows no pointer in the structs that it is given. */
static PointerId offered_parameter(Scanner *scanner, CXCursor function, unsigned position)
{
    PointerId parameter = parameter_pointer(scanner, function, position);
    if (!is_of_library(scanner, function))
        return parameter;
    PointerId given = new_pointer(scanner);
    add_assignment(scanner, moved_pointer(scanner, given, NO_POSITION), parameter);
    return given;
}

static PointerId type_of_function(Scanner *scanner, CXCursor function)
{
    PointerId address = new_pointer(scanner);
    add_rule(scanner, RULE_OFFER, address, result_pointer(scanner, function), LABEL_RESULT);
    for (unsigned i = 0; (int)i < clang.Cursor_getNumArguments(function); i++)
        if (type_is_address(declared_type(clang.Cursor_getArgument(function, i))))
            add_rule(scanner, RULE_OFFER, address, offered_parameter(scanner, function, i),
                     LABEL_FIRST_PARAMETER + i);
    return address;
}

static PointerId type_of_call(Scanner *scanner, Syntax *call)
{
    Syntax *name = unwrapped(call->first);
    CXCursor function = clang.getCursorReferenced(name->cursor);
    bool is_direct = name->kind == CXCursor_DeclRefExpr && function.kind == CXCursor_FunctionDecl;
    bool is_library = is_direct && is_of_library(scanner, function);
    const char *spelled = is_library ? cursor_name(function, &scanner->arena) : "";
    bool copies =
        is_listed("memcpy memmove __builtin_memcpy __builtin_memmove", spelled, strlen(spelled));
    PointerId first = NO_POINTER;
    PointerId callee = is_direct ? NO_POINTER : type_of(scanner, call->first);
    unsigned position = 0;
    for (Syntax *argument = call->first->next; argument; argument = argument->next, position++) {
        PointerId value = type_of(scanner, argument);
        if (copies && position == 1)
            add_copy_rules(scanner, first, value, call);
        first = position ? first : value;
        if (is_library)
            add_access_rule(scanner, value, NO_POSITION, NO_POINTER, call);
        else if (!is_direct)
            add_rule(scanner, RULE_GIVE, callee, value, LABEL_FIRST_PARAMETER + position);
        else if (value >= ANYWHERE)
            add_assignment(scanner, value, parameter_pointer(scanner, function, position));
    }
    if (!type_is_address(syntax_type(call)))
        return NO_POINTER;
    if (is_direct)
        return is_library ? ANYWHERE : result_pointer(scanner, function);
    PointerId result = new_pointer(scanner);
    add_rule(scanner, RULE_TAKE, callee, result, LABEL_RESULT);
    return result;
}

static PointerId type_of_cast(Scanner *scanner, Syntax *cast)
{
    PointerId value = type_of(scanner, cast->last);
    CXType to = syntax_type(cast);
    if (type_is_address(to) && type_is_address(syntax_type(cast->last)))
        return value;
    if (to.kind != CXType_Void && to.kind != CXType_Bool)
        add_assignment(scanner, value, ANYWHERE);
    if (!type_is_address(to))
        return NO_POINTER;
    Syntax *number = uncast(cast->last);
    int64_t constant = 1;
    return number->kind == CXCursor_IntegerLiteral && constant_value(number, &constant) && !constant
               ? NULL_POINTER
               : ANYWHERE;
}

static PointerId type_of_operation(Scanner *scanner, Syntax *operation)
{
    if (is_unary(operation, CXUnaryOperator_AddrOf))
        return address_of_lvalue(scanner, operation->first);
    if (is_binary(operation, CXBinaryOperator_Assign)) {
        PointerId value = type_of(scanner, operation->last);
        type_of_access(scanner, operation->first, value);
        return value;
    }
    PointerId first = type_of(scanner, operation->first);
    PointerId last =
        operation->last == operation->first ? first : type_of(scanner, operation->last);
    if (!type_is_address(syntax_type(operation)))
        return NO_POINTER;
    if (is_binary(operation, CXBinaryOperator_Comma))
        return last;
    if (GREATER(first, last) < FIRST_NODE)
        return ANYWHERE;
    bool is_sum = is_binary(operation, CXBinaryOperator_Add),
         is_difference = is_binary(operation, CXBinaryOperator_Sub);
    const Syntax *count =
        type_is_address(syntax_type(operation->first)) ? operation->last : operation->first;
    return moved_pointer(
        scanner, GREATER(first, last),
        shift_by(syntax_type(operation), is_sum || is_difference ? count : NULL, is_difference));
}

static PointerId type_of_choice(Scanner *scanner, Syntax *choice)
{
    type_of(scanner, choice->first);
    PointerId result = type_is_address(syntax_type(choice)) ? new_pointer(scanner) : NO_POINTER;
    for (Syntax *branch = choice->first->next; branch; branch = branch->next)
        add_assignment(scanner, type_of(scanner, branch), result);
    return result;
}

static PointerId type_of_statements(Scanner *scanner, Syntax *block)
{
    EACH_CHILD(statement, block) {
        if (!statement->next && is_expression(statement))
            return type_of(scanner, statement);
        type_statement(scanner, statement);
    }
    return NO_POINTER;
}

static void type_initializer(Scanner *scanner, Syntax *initializer, CXType type, PointerId held);

/* Follows items by position or by a last designator. Where braces are left out it loses count, and
 * from then on assigns nothing. */
static void type_struct_items(Scanner *scanner, Syntax *list, CXType record)
{
    Cursors fields = {0};
    list_fields(record, &fields);
    size_t position = 0;
    EACH_CHILD(item, list) {
        bool is_designated = item->kind == CXCursor_UnexposedExpr &&
                             syntax_type(item).kind == CXType_Void && item->first;
        Syntax *value = is_designated ? item->last : item;
        CXCursor field = position < fields.count ? fields.items[position++] : clang.getNullCursor();
        if (is_designated) {
            bool names_field =
                item->first->kind == CXCursor_MemberRef && item->first->next == value;
            field = names_field ? clang.getCursorReferenced(item->first->cursor)
                                : clang.getNullCursor();
            for (position = 0; position < fields.count;)
                if (clang.equalCursors(fields.items[position++], field))
                    break;
        }
        CXType type = field.kind == CXCursor_FieldDecl ? declared_type(field) : syntax_type(value);
        bool fits = field.kind == CXCursor_FieldDecl &&
                    clang.equalTypes(clang.getUnqualifiedType(type),
                                     clang.getUnqualifiedType(syntax_type(value)));
        if (!fits && value->kind != CXCursor_InitListExpr)
            position = fields.count;
        type_initializer(scanner, value, syntax_type(value),
                         fits ? held_pointer(scanner, field) : NO_POINTER);
    }
    RELEASE(fields);
}

static void type_initializer(Scanner *scanner, Syntax *initializer, CXType type, PointerId held)
{
    if (initializer->kind == CXCursor_InitListExpr && type.kind == CXType_Record) {
        type_struct_items(scanner, initializer, type);
    } else if (initializer->kind == CXCursor_InitListExpr) {
        EACH_CHILD(item, initializer)
            type_initializer(scanner, item, syntax_type(item), held);
    } else if (initializer->kind == CXCursor_UnexposedExpr && type.kind == CXType_Void &&
               initializer->last) {
        type_initializer(scanner, initializer->last, syntax_type(initializer->last), held);
    } else if (initializer->kind != CXCursor_IntegerLiteral) {
        add_assignment(scanner, type_of(scanner, initializer), held);
    }
}

/* Whatever is not listed here needs real pointers, and may give one. */
static PointerId type_by_kind(Scanner *scanner, Syntax *expression)
{
    switch (expression->kind) {
    case CXCursor_DeclRefExpr: {
        CXCursor named = clang.getCursorReferenced(expression->cursor);
        return named.kind == CXCursor_FunctionDecl ? type_of_function(scanner, named) : NO_POINTER;
    }
    case CXCursor_CallExpr:
        return type_of_call(scanner, expression);
    case CXCursor_UnaryOperator:
    case CXCursor_BinaryOperator:
    case CXCursor_CompoundAssignOperator:
        return type_of_operation(scanner, expression);
    case CXCursor_ConditionalOperator:
        return type_of_choice(scanner, expression);
    case CXCursor_StmtExpr:
        return type_of_statements(scanner, expression->first);
    case CXCursor_UnaryExpr:
        return NO_POINTER;
    case CXCursor_CompoundLiteralExpr:
        type_initializer(scanner, expression->last, syntax_type(expression), ANYWHERE);
        break;
    default:
        EACH_CHILD(child, expression) {
            bool selects =
                expression->kind == CXCursor_GenericSelectionExpr && child == expression->first;
            if (is_expression(child) && !selects && !is_measured(scanner, child))
                add_assignment(scanner, type_of(scanner, child), ANYWHERE);
        }
    }
    return type_is_no_pointer(syntax_type(expression)) ? NO_POINTER : ANYWHERE;
}

static PointerId type_of(Scanner *scanner, Syntax *expression)
{
    Syntax *in_flash = progmem_address(scanner, expression);
    if (in_flash) {
        add_access_rule(scanner, type_of(scanner, in_flash), NO_POSITION, NO_POINTER, expression);
        return NO_POINTER;
    }
    if (is_wrapper(expression))
        return type_of(scanner, expression->first);
    if (expression->kind == CXCursor_CStyleCastExpr || is_implicit_cast(expression))
        return type_of_cast(scanner, expression);
    return is_lvalue(expression) ? type_of_lvalue(scanner, expression)
                                 : type_by_kind(scanner, expression);
}

static void type_statement(Scanner *scanner, Syntax *syntax)
{
    if (is_measured(scanner, syntax))
        return;
    if (is_expression(syntax)) {
        type_of(scanner, syntax);
    } else if (syntax->kind == CXCursor_ReturnStmt && syntax->first) {
        add_assignment(scanner, type_of(scanner, syntax->first),
                       result_pointer(scanner, scanner->tree->cursor));
    } else if (syntax->kind == CXCursor_GCCAsmStmt) {
        type_by_kind(scanner, syntax);
    } else if (syntax->kind == CXCursor_VarDecl) {
        bool is_initialized =
            !clang.Cursor_isNull(clang.Cursor_getVarDeclInitializer(syntax->cursor));
        if (is_initialized || clang.Cursor_hasVarDeclExternalStorage(syntax->cursor) != 1)
            define_pointers(scanner, syntax->cursor);
        EACH_CHILD(child, syntax) {
            if (is_initialized && child == syntax->last)
                type_initializer(scanner, child, syntax_type(syntax),
                                 held_pointer(scanner, syntax->cursor));
            else
                type_statement(scanner, child);
        }
    } else {
        EACH_CHILD(child, syntax)
            type_statement(scanner, child);
    }
}

void add_type_rules(Scanner *scanner, Syntax *declaration)
{
    if (declaration->kind == CXCursor_FunctionDecl && clang.isCursorDefinition(declaration->cursor))
        define_pointers(scanner, declaration->cursor);
    type_statement(scanner, declaration);
}

#include "tool/scan/walk/opaque.h"

#include "tool/scan/walk/expressions.h"
#include "tool/scan/walk/ranges.h"
#include "tool/scan/walk/symbols.h"

#define TYPEOF_KEYWORDS "typeof __typeof __typeof__ typeof_unqual __typeof_unqual__"

NodeId unknown_value(const Syntax *expression)
{
    return may_be_pointer(syntax_type(expression)) ? ANYWHERE : NO_POINTER;
}

void walk_leaked(Scanner *scanner, Syntax *expression, const char *why)
{
    add_escape(scanner, value_of(scanner, expression), why, expression);
}

static bool is_typeof_operand(const Scanner *scanner, const Syntax *expression)
{
    return expression->kind == CXCursor_ParenExpr &&
           token_in(scanner->code, cursor_token(scanner->code, expression->cursor) - 1,
                    TYPEOF_KEYWORDS);
}

bool is_measured(const Scanner *scanner, const Syntax *expression)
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
    note_held_fields(scanner, ANYWHERE, syntax_type(operand));
    NodeId touched = NO_POINTER;
    if (is_lvalue(operand)) {
        Place place = place_of(scanner, operand);
        add_escape(scanner, address_of(scanner, &place, operand), NOT_UNDERSTOOD, operand);
        touched = place.pointer;
    } else {
        touched = value_of(scanner, operand);
        add_escape(scanner, touched, NOT_UNDERSTOOD, operand);
    }
    add_pin(scanner, touched, NOT_UNDERSTOOD, operand);
}

void walk_unknown(Scanner *scanner, Syntax *syntax)
{
    EACH_CHILD(child, syntax)
        walk_unknown_operand(scanner, child);
}

void walk_unevaluated(Scanner *scanner, const Syntax *syntax)
{
    if (syntax->kind == CXCursor_DeclRefExpr)
        note_name(scanner, syntax, NAME_MEASURED);
    EACH_CHILD(child, syntax)
        walk_unevaluated(scanner, child);
}

/* The size of a variable-length array is computed, with its operand (C11 6.5.3.4). */
void walk_size_query(Scanner *scanner, Syntax *query)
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

NodeId value_of_selection(Scanner *scanner, Syntax *selection)
{
    walk_unevaluated(scanner, selection->first);
    const Syntax *user = selection->parent;
    while (is_wrapper(user))
        user = user->parent;
    for (Syntax *choice = selection->first->next; choice; choice = choice->next) {
        if (is_implicit_cast(user) && is_expression(choice) && !is_typeof_operand(scanner, choice))
            walk_leaked(scanner, choice, NOT_UNDERSTOOD);
        else
            walk_unknown_operand(scanner, choice);
    }
    return unknown_value(selection);
}

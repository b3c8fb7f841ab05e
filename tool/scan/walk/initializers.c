/* libclang shows a list as it was written. Where braces are left out, the rest of the list is not
 * matched to fields: its pointers escape and the struct is exposed. */
#include "tool/scan/walk/initializers.h"

#include "tool/scan/walk/expressions.h"
#include "tool/scan/walk/symbols.h"

static const char lost_why[] = "its address is in an initializer that is not understood";

static bool is_designated(const Syntax *item)
{
    return item->kind == CXCursor_UnexposedExpr && item->first != item->last &&
           syntax_type(item).kind == CXType_Void;
}

static HeldPointer destination_of_field(Scanner *scanner, HeldPointer whole, CXCursor field)
{
    CXType type = declared_type(field);
    bool holds_pointers = innermost_type(type).kind == CXType_Pointer;
    return (HeldPointer){holds_pointers ? field_node(scanner, field) : ANYWHERE, whole.in_struct,
                         type};
}

static HeldPointer follow_designators(Scanner *scanner, const Syntax *item, HeldPointer destination)
{
    for (Syntax *step = item->first; step != item->last; step = step->next) {
        if (step->kind == CXCursor_MemberRef) {
            destination =
                destination_of_field(scanner, destination, clang.getCursorReferenced(step->cursor));
            continue;
        }
        walk(scanner, step);
        if (!token_is(scanner->code, syntax_tokens(scanner->code, step).first - 1, "...") &&
            type_is_array(destination.type))
            destination.type = pointee_type(destination.type);
    }
    return destination;
}

static bool elides_braces(Syntax *item, CXType type)
{
    if (item->kind == CXCursor_InitListExpr)
        return false;
    if (type_is_array(type))
        return unwrapped(item)->kind != CXCursor_StringLiteral ||
               !type_is_integer(pointee_type(type));
    return type.kind == CXType_Record &&
           !clang.equalTypes(clang.getUnqualifiedType(syntax_type(item)),
                             clang.getUnqualifiedType(type));
}

static void walk_lost(Scanner *scanner, Syntax *item)
{
    if (item->kind == CXCursor_InitListExpr || is_designated(item)) {
        EACH_CHILD(child, item)
            walk_lost(scanner, child);
    } else if (is_expression(item)) {
        walk_leaked(scanner, item, lost_why);
    }
}

static bool is_closing_zero(const Scanner *scanner, const Syntax *item)
{
    TokenRange tokens = syntax_tokens(scanner->code, item);
    return !item->next && tokens.first == tokens.last && token_is(scanner->code, tokens.first, "0");
}

/* The fields that take an initializer: unnamed bit-fields do not. */
static void list_initialized_fields(Scanner *scanner, CXType record, Cursors *fields)
{
    list_fields(record, fields);
    size_t kept = 0;
    EACH(field, *fields)
        if (!clang.Cursor_isBitField(*field) || *cursor_name(*field, &scanner->arena))
            fields->items[kept++] = *field;
    fields->count = kept;
}

/* The field after a designated one. After `.a.b =` the list goes on inside `a`, so there is none.
 */
static size_t position_after(const Syntax *item, const Cursors *fields)
{
    for (size_t i = 0; item->first->next == item->last && i < fields->count; i++)
        if (clang.equalCursors(fields->items[i], clang.getCursorReferenced(item->first->cursor)))
            return i + 1;
    return fields->count;
}

/* Gives the first item that could not be matched, or NULL. */
static Syntax *walk_matched_items(Scanner *scanner, const Syntax *list, HeldPointer whole,
                                  const Cursors *fields)
{
    size_t position = 0;
    bool is_record = whole.type.kind == CXType_Record, is_inside_element = false;
    EACH_CHILD(item, list) {
        HeldPointer destination = whole;
        destination.type = type_is_array(whole.type) ? pointee_type(whole.type) : whole.type;
        Syntax *value = is_designated(item) ? item->last : item;
        if (value != item) {
            destination = follow_designators(scanner, item, whole);
            position = position_after(item, fields);
            is_inside_element = item->first->next != item->last;
        } else if (is_inside_element || (is_record && position >= fields->count)) {
            return item;
        } else if (is_record) {
            destination = destination_of_field(scanner, whole, fields->items[position++]);
        }
        if (!elides_braces(value, destination.type))
            walk_initializer(scanner, value, destination);
        else if (!is_closing_zero(scanner, item))
            return item;
    }
    return NULL;
}

static void walk_all_into(Scanner *scanner, Syntax *item, HeldPointer destination)
{
    if (item->kind != CXCursor_InitListExpr && !is_designated(item)) {
        store_pointer(scanner, value_of(scanner, item), destination, item);
        return;
    }
    EACH_CHILD(child, item)
        walk_all_into(scanner, child, destination);
}

void walk_initializer(Scanner *scanner, Syntax *initializer, HeldPointer destination)
{
    CXType type = destination.type;
    if (initializer->kind != CXCursor_InitListExpr || innermost_type(type).kind != CXType_Record) {
        walk_all_into(scanner, initializer, destination);
        return;
    }
    Cursors fields = {0};
    if (type.kind == CXType_Record)
        list_initialized_fields(scanner, type, &fields);
    type_node(scanner, type);
    Syntax *lost = walk_matched_items(scanner, initializer, destination, &fields);
    if (lost)
        expose_type(scanner, type);
    for (; lost; lost = lost->next)
        walk_lost(scanner, lost);
    RELEASE(fields);
}

NodeId value_of_compound_literal(Scanner *scanner, Syntax *literal)
{
    for (Syntax *type_part = literal->first; type_part != literal->last;
         type_part = type_part->next)
        walk(scanner, type_part);
    walk_initializer(scanner, literal->last,
                     (HeldPointer){ANYWHERE, NO_POINTER, syntax_type(literal)});
    if (!type_is_array(syntax_type(literal)))
        return type_is_no_pointer(syntax_type(literal)) ? NO_POINTER : ANYWHERE;
    Place place = place_of_object(scanner, literal);
    return address_of(scanner, &place, place.type, literal);
}

/* libclang shows a list as it was written. Where braces are left out, the rest of the list is not
 * matched to fields: its pointers escape, and the memory holds pointers of which nothing is known.
 */
#include "tool/scan/walk/initializers.h"

#include "tool/scan/walk/expressions.h"
#include "tool/scan/walk/symbols.h"

static const char lost_why[] = "its address is in an initializer that is not understood";

typedef struct {
    Location location;
    CXType type;
} Destination;

static bool is_designated(const Syntax *item)
{
    return item->kind == CXCursor_UnexposedExpr && item->first != item->last &&
           syntax_type(item).kind == CXType_Void;
}

static Destination destination_of_field(Scanner *scanner, Destination whole, CXCursor field)
{
    CXType parent = declared_type(clang.getCursorSemanticParent(field));
    long long bits = clang.equalTypes(parent, clang.getUnqualifiedType(whole.type))
                         ? clang.Cursor_getOffsetOfField(field)
                         : clang.Type_getOffsetOf(whole.type, cursor_name(field, &scanner->arena));
    /* An initializer stays inside each array. */
    whole.location.is_followed = type_bytes(declared_type(field)) > 0;
    step_to_member(scanner, &whole.location, whole.type, field, bits);
    return (Destination){whole.location, declared_type(field)};
}

static Destination destination_of_element(Destination whole)
{
    if (type_is_array(whole.type)) {
        whole.type = pointee_type(whole.type);
        step_to_element(&whole.location, whole.type, UNBOUNDED);
    }
    return whole;
}

static Destination follow_designators(Scanner *scanner, const Syntax *item, Destination destination)
{
    for (Syntax *step = item->first; step != item->last; step = step->next) {
        if (step->kind == CXCursor_MemberRef) {
            destination =
                destination_of_field(scanner, destination, clang.getCursorReferenced(step->cursor));
            continue;
        }
        walk(scanner, step);
        if (!token_is(scanner->code, syntax_tokens(scanner->code, step).first - 1, "..."))
            destination = destination_of_element(destination);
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
    if (type.kind == CXType_Vector || type.kind == CXType_ExtVector)
        return syntax_type(item).kind != type.kind;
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
static Syntax *walk_matched_items(Scanner *scanner, const Syntax *list, Destination whole,
                                  const Cursors *fields)
{
    size_t position = 0;
    bool is_record = whole.type.kind == CXType_Record, is_inside_element = false;
    EACH_CHILD(item, list) {
        Destination destination = destination_of_element(whole);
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
            walk_initializer(scanner, value, destination.location, destination.type);
        else if (!is_closing_zero(scanner, item))
            return item;
    }
    return NULL;
}

/* Every item is a value of that type, or a string for an array of them. */
static void walk_scalars(Scanner *scanner, Syntax *item, Destination destination)
{
    if (item->kind == CXCursor_InitListExpr) {
        EACH_CHILD(child, item)
            walk_scalars(scanner, child, destination);
    } else if (is_designated(item)) {
        for (Syntax *step = item->first; step != item->last; step = step->next)
            walk(scanner, step);
        walk_scalars(scanner, item->last, destination);
    } else if (type_is_array(syntax_type(item)) &&
               unwrapped(item)->kind == CXCursor_CompoundLiteralExpr) {
        /* As an extension, it gives all the elements. */
        walk_leaked(scanner, item, lost_why);
        store(scanner, destination.location, destination.type, ANYWHERE, item);
    } else {
        bool is_text = type_is_integer(destination.type) && type_is_array(syntax_type(item)) &&
                       unwrapped(item)->kind == CXCursor_StringLiteral;
        store(scanner, destination.location, destination.type,
              is_text ? NO_POINTER : value_of(scanner, item), item);
    }
}

void walk_initializer(Scanner *scanner, Syntax *initializer, Location location, CXType type)
{
    Destination whole = {location, type};
    if (initializer->kind != CXCursor_InitListExpr || innermost_type(type).kind != CXType_Record) {
        while (type_is_array(whole.type))
            whole = destination_of_element(whole);
        walk_scalars(scanner, initializer, whole);
        return;
    }
    Cursors fields = {0};
    if (type.kind == CXType_Record)
        list_initialized_fields(scanner, type, &fields);
    Syntax *lost = walk_matched_items(scanner, initializer, whole, &fields);
    location.why = lost_why;
    if (lost) {
        note_held_fields(scanner, ANYWHERE, type);
        use_as_number(scanner, CONSTRAINT_STORE, location,
                      type_bytes(type) ? bounded_type_bytes(type) : ANY_BYTES);
    }
    for (; lost; lost = lost->next)
        walk_lost(scanner, lost);
    RELEASE(fields);
}

NodeId object_of_compound_literal(Scanner *scanner, Syntax *literal)
{
    for (Syntax *type_part = literal->first; type_part != literal->last;
         type_part = type_part->next)
        walk(scanner, type_part);
    NodeId object = add_object(scanner, syntax_type(literal));
    walk_initializer(scanner, literal->last, (Location){.base = object}, syntax_type(literal));
    return object;
}

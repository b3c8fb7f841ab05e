#include "tool/scan/walk/places.h"

#include "tool/scan/walk/expressions.h"
#include "tool/scan/walk/initializers.h"
#include "tool/scan/walk/parity.h"
#include "tool/scan/walk/ranges.h"
#include "tool/scan/walk/symbols.h"

#include <string.h>

/* A place in no table. */
static Place place_at(Location location, CXType type)
{
    return (Place){location,
                   type,
                   type_is_array(type),
                   ELSEWHERE,
                   .element = innermost_type(type),
                   .path = "",
                   .designator = ""};
}

bool is_lvalue(const Syntax *expression)
{
    if (is_wrapper(expression))
        return is_lvalue(expression->first);
    if (expression->kind == CXCursor_DeclRefExpr) {
        enum CXCursorKind named = clang.getCursorReferenced(expression->cursor).kind;
        return named == CXCursor_VarDecl || named == CXCursor_ParmDecl;
    }
    return (expression->first && (expression->kind == CXCursor_MemberRefExpr ||
                                  expression->kind == CXCursor_ArraySubscriptExpr)) ||
           is_unary(expression, CXUnaryOperator_Deref);
}

uint32_t note_name(Scanner *scanner, const Syntax *reference, NameUseKind kind)
{
    uint32_t token = cursor_token(scanner->code, reference->cursor);
    scanner->is_explained[token] = true;
    NodeId node = array_node(scanner, clang.getCursorReferenced(reference->cursor));
    if (node == ANYWHERE)
        return 0;
    if (scanner->in_exported_inline && kind != NAME_MEASURED) /* C11 6.7.4p3 */
        add_pin(
            scanner, node,
            "it is used in an inline function that is not static, and so may name no static pool",
            reference);
    if (scanner->code->tokens.items[token].in_system_header)
        add_pin(scanner, node, "it is named in a system header, which is never edited", reference);
    uint32_t *number = name_map_at(&scanner->seen_tokens, &token, sizeof token);
    if (*number)
        return *number;
    *number = (uint32_t)scanner->summary->name_uses.count + 1;
    PUSH(scanner->summary->name_uses,
         (NameUse){.node = node,
                   .kind = kind,
                   .site = site_of_token(scanner, token),
                   .token = token,
                   .top_level = scanner->top.first,
                   .in_static_initializer = scanner->in_static_initializer});
    return *number;
}

static Place place_of_variable(Scanner *scanner, Syntax *reference)
{
    CXCursor variable = clang.getCursorReferenced(reference->cursor);
    Place place = place_at(location_of_variable(scanner, variable), syntax_type(reference));
    place.is_array &= variable.kind != CXCursor_ParmDecl;
    place.name_use = note_name(scanner, reference, place.is_array ? NAME_DECAYS : NAME_ADDRESSED);
    if (place.name_use) {
        place.pointer = scanner->summary->name_uses.items[place.name_use - 1].node;
        place.is_rewritable = place.is_constant = true;
    }
    return place;
}

/* In a macro, other expansions may bring other operands, and all must get the same edit. */
static Term subscript_term(Scanner *scanner, Syntax *index, TokenRange tokens)
{
    Syntax *plain = index;
    while (is_implicit_cast(plain))
        plain = plain->first;
    CXType type = underlying_type(syntax_type(plain));
    bool fits =
        type.kind == CXType_Int || type_bytes(type) * 8 < scanner->summary->target.model.int_bits;
    const Invocation *invocation = invocation_of(scanner->trace, tokens.last + 1);
    uint32_t bracket = scanner->trace->provenance[tokens.last + 1].origin;
    bool in_macro_body =
        invocation && (bracket < invocation->first_origin || bracket > invocation->last_origin);
    if (in_macro_body || is_binary(plain, CXBinaryOperator_Comma))
        return (Term){tokens, TERM_INTEGER, 1, false};
    uint32_t origin = scanner->trace->provenance[tokens.first].origin;
    bool is_word = tokens.first == tokens.last && origin + 1 == bracket;
    return (Term){tokens, fits ? TERM_INT : TERM_INTEGER, 1, is_word};
}

static void add_subscript_term(Scanner *scanner, Place *place, Syntax *index, long long count)
{
    TokenRange tokens = syntax_tokens(scanner->code, index);
    place->is_rewritable &=
        place->term_count < MAX_TERMS && (!place->term_count || (count > 0 && count <= INT32_MAX));
    if (!place->is_rewritable)
        return;
    for (uint32_t i = 0; i < place->term_count; i++)
        place->terms[i].stride *= (uint32_t)count;
    place->terms[place->term_count++] = subscript_term(scanner, index, tokens);
}

uint64_t layout_of_struct(CXType type)
{
    return innermost_type(type).kind == CXType_Record ? element_hash(type) : 0;
}

NodeId address_of(Scanner *scanner, const Place *place, const Syntax *at)
{
    return pointer_to(scanner, place->location,
                      (Constraint){.range = place->offset,
                                   .layout = layout_of_struct(place->element),
                                   .takes_member = place->in_member},
                      at);
}

/* From here on a reader needs the address that `expression` is or has. If that is a member's, the
 * reader takes it for a pointer like any other. */
static void restart_terms(Scanner *scanner, Place *place, const Syntax *expression, TermKind kind)
{
    if (place->in_member && place->pointer >= FIRST_NODE) {
        Location location = place->location;
        uint32_t align = place->member_align | place->bit_offset / 8 |
                         bounded_type_bytes(innermost_type(place->type));
        for (uint32_t i = 0; i < place->members.rank; i++)
            align |= place->members.strides[i];
        /* This address is no other way to a private field, since only the reader gets it. */
        place->location.field = NO_POINTER;
        NodeId address = address_of(scanner, place, expression);
        *place = place_at(location, place->type);
        place->location.base = place->pointer = address;
        place->location.step = (Step){0};
        place->member_align = align;
        place->parity = PARITY_UNKNOWN;
    }
    place->name_use = 0;
    place->is_constant = false;
    place->is_rewritable = place->pointer >= FIRST_NODE;
    place->term_count = 1;
    if (place->is_rewritable)
        place->terms[0] = (Term){syntax_tokens(scanner->code, expression), kind, 1, false};
}

/* The array that `pointer` decays from, if it is an lvalue; else what its value points to. */
static Place first_element(Scanner *scanner, Syntax *pointer, long long *count)
{
    Syntax *plain = unwrapped(pointer);
    CXType element = pointee_type(syntax_type(pointer));
    NodeId value = NO_POINTER;
    *count = 0;
    if (is_lvalue(plain) && type_is_array(syntax_type(plain))) {
        Place array = place_of(scanner, plain);
        if (array.is_array) {
            *count = clang.getArraySize(array.type);
            array.type = element;
            array.is_array = type_is_array(element);
            return array;
        }
        value = load_from(scanner, &array, plain);
    } else {
        value = value_of(scanner, pointer);
    }
    Place place = place_at((Location){.base = GREATER(value, ELSEWHERE)}, element);
    place.pointer = place.location.base;
    place.location.step.unit = bounded_type_bytes(place.element);
    return place;
}

Place place_pointed_to(Scanner *scanner, Syntax *pointer)
{
    long long count = 0;
    Place place = first_element(scanner, pointer, &count);
    restart_terms(scanner, &place, pointer, TERM_POINTER);
    return place;
}

/* Offsets now count from the row, which a plan may place on its own. */
static void note_row(Scanner *scanner, Place *place, const Syntax *row)
{
    Summary *summary = scanner->summary;
    NameUse *use = &summary->name_uses.items[place->name_use - 1];
    use->row = syntax_tokens(scanner->code, row);
    use->row_terms = (Slice){(uint32_t)summary->terms.count, place->term_count};
    for (uint32_t i = 0; i < place->term_count; i++)
        PUSH(summary->terms, place->terms[i]);
    place->offset = NO_SHIFT;
}

/* A column can hold a member array only if the subscript stays inside. Compilers let that of a
 * struct's last array run on, unless the variable that holds it is named. */
static bool stays_in_member(const Place *place, long long count, Interval range)
{
    bool is_within = range.low >= 0 && range.high < count;
    return place->members.rank < MAX_MEMBER_RANK && range.low < count && range.high >= 0 &&
           (is_within || (count > 1 && (place->name_use || !place->may_run_on)));
}

static bool uses_variable(const Syntax *syntax)
{
    if (syntax->kind == CXCursor_UnaryExpr)
        return false;
    EACH_CHILD(child, syntax)
        if (uses_variable(child))
            return true;
    return is_lvalue(syntax) || syntax->kind == CXCursor_CallExpr ||
           syntax->kind == CXCursor_StmtExpr;
}

static Place place_of_subscript(Scanner *scanner, Syntax *subscript)
{
    bool is_usual_order = type_is_address(syntax_type(subscript->first));
    Syntax *base = is_usual_order ? subscript->first : subscript->last;
    Syntax *index = is_usual_order ? subscript->last : subscript->first;
    if (!type_is_address(syntax_type(base))) { /* a lane of a vector */
        walk_unknown(scanner, subscript);
        return place_at((Location){.base = ANYWHERE}, syntax_type(subscript));
    }
    long long count = 0;
    Place place = first_element(scanner, base, &count);
    value_of(scanner, index);
    if (place.location.base < FIRST_NODE)
        return place;
    Interval range = range_of(scanner, index);
    step_to_element(&place.location, place.type, range);
    if (!place.in_member)
        place.shift = place.location.step.shift;
    place.parity = parity_of_sum(place.parity, parity_of_subscript(index, place.type));
    place.offset = interval_add(place.offset, scaled_to_bytes(range, place.type));
    place.is_constant &= range.low == range.high;
    if (!is_usual_order ||
        !(place.in_member ? stays_in_member(&place, count, range) : place.name_use)) {
        restart_terms(scanner, &place, subscript, TERM_ELEMENT);
        return place;
    }
    add_subscript_term(scanner, &place, index, count);
    if (place.is_constant && place.is_rewritable) {
        place.uses_variable |= uses_variable(index) || range.low < 0 || range.low >= count;
        place.index = place.uses_variable ? 0 : place.index * count + range.low;
    }
    if (place.in_member) {
        place.members.counts[place.members.rank] = (uint32_t)count;
        place.members.strides[place.members.rank++] = (uint32_t)type_bytes(place.type);
        place.may_run_on = false;
        place.designator = arena_printf(&scanner->arena, "%s[0]", place.designator);
    } else if (place.is_rewritable && place.is_array && !type_is_array(pointee_type(place.type))) {
        note_row(scanner, &place, subscript);
    }
    return place;
}

static bool is_anonymous_member(const Syntax *syntax)
{
    return syntax->kind == CXCursor_MemberRefExpr && syntax->first &&
           clang.Cursor_isAnonymousRecordDecl(clang.getTypeDeclaration(syntax_type(syntax)));
}

static Place place_of_member(Scanner *scanner, Syntax *member)
{
    Syntax *base = member->first;
    while (is_anonymous_member(base))
        base = base->first;
    Place place = type_is_address(syntax_type(base)) ? place_pointed_to(scanner, base)
                                                     : place_of(scanner, base);
    CXCursor field = clang.getCursorReferenced(member->cursor);
    const char *name = cursor_name(field, &scanner->arena);
    CXType record = place.type;
    long long bits = clang.Type_getOffsetOf(record, name);
    place.type = syntax_type(member);
    place.is_array = type_is_array(place.type);
    const Syntax *user = consumer_of(member);
    place.location.may_leave = user->kind != CXCursor_ArraySubscriptExpr ||
                               type_bytes(syntax_type(user)) == 1 ||
                               is_unary(consumer_of(user), CXUnaryOperator_AddrOf);
    place.may_run_on = step_to_member(scanner, &place.location, record, field, bits);
    if (!place.in_member)
        place.member_align |= (uint32_t)GREATER(clang.Type_getAlignOf(record), 1);
    place.in_member = true;
    if (place.pointer < FIRST_NODE)
        return place;
    place.is_rewritable &= bits >= 0 && bits < INT32_MAX / 2;
    place.offset =
        interval_add(place.offset, bits < 0 ? UNBOUNDED : (Interval){bits / 8, bits / 8});
    place.bit_offset += (uint32_t)bits;
    place.bit_field_width =
        clang.Cursor_isBitField(field) ? (uint32_t)clang.getFieldDeclBitWidth(field) : 0;
    place.path = arena_printf(&scanner->arena, "%s_%s", place.path, name);
    place.designator = arena_printf(&scanner->arena, "%s.%s", place.designator, name);
    return place;
}

static NodeId object_of_value(Scanner *scanner, Syntax *expression)
{
    if (expression->kind == CXCursor_CompoundLiteralExpr)
        return object_of_compound_literal(scanner, expression);
    NodeId value = value_of(scanner, expression);
    bool is_object =
        syntax_type(expression).kind == CXType_Record || expression->kind == CXCursor_StringLiteral;
    return is_object ? GREATER(value, ELSEWHERE) : ANYWHERE;
}

Place place_of(Scanner *scanner, Syntax *expression)
{
    if (is_wrapper(expression))
        return place_of(scanner, expression->first);
    if (!is_lvalue(expression))
        return place_at((Location){.base = object_of_value(scanner, expression)},
                        syntax_type(expression));
    if (expression->kind == CXCursor_DeclRefExpr)
        return place_of_variable(scanner, expression);
    if (expression->kind == CXCursor_MemberRefExpr)
        return place_of_member(scanner, expression);
    if (expression->kind == CXCursor_ArraySubscriptExpr)
        return place_of_subscript(scanner, expression);
    return place_pointed_to(scanner, expression->first);
}

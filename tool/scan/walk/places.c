#include "tool/scan/walk/places.h"

#include "tool/scan/walk/expressions.h"
#include "tool/scan/walk/ranges.h"
#include "tool/scan/walk/symbols.h"

#include <string.h>

static Place elsewhere(const Syntax *expression)
{
    CXType type = syntax_type(expression);
    return (Place){.pointer = ANYWHERE,
                   .slot = ANYWHERE,
                   .type = type,
                   .is_array = type_is_array(type),
                   .path = ""};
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
        add_access(
            scanner, node, USE_PIN, UNBOUNDED,
            "it is used in an inline function that is not static, and so may name no static pool",
            reference);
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
                   .in_static_initializer = scanner->in_static_initializer,
                   .owner = scanner->owner});
    return *number;
}

static Place place_of_variable(Scanner *scanner, Syntax *reference)
{
    CXCursor variable = clang.getCursorReferenced(reference->cursor);
    Place place = elsewhere(reference);
    bool is_parameter = variable.kind == CXCursor_ParmDecl;
    if (innermost_type(place.type).kind == CXType_Pointer || (is_parameter && place.is_array))
        place.slot = variable_node(scanner, variable);
    else if (clang.Cursor_hasVarDeclGlobalStorage(variable) == 1)
        variable_node(scanner, variable);
    place.is_array &= !is_parameter;
    place.name_use = note_name(scanner, reference, NAME_DECAYS);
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

/* From here on a reader needs the address that `expression` is or has. */
static void restart_terms(Scanner *scanner, Place *place, const Syntax *expression, TermKind kind)
{
    place->name_use = 0;
    place->is_constant = false;
    place->is_rewritable = !place->in_member && place->pointer >= FIRST_NODE;
    place->term_count = 1;
    if (place->is_rewritable)
        place->terms[0] = (Term){syntax_tokens(scanner->code, expression), kind, 1, false};
}

/* The array that `pointer` decays from, if it is an lvalue; else what its value points to. */
static Place first_element(Scanner *scanner, Syntax *pointer, long long *count)
{
    Syntax *plain = unwrapped(pointer);
    Place place = elsewhere(pointer);
    *count = 0;
    if (is_lvalue(plain) && type_is_array(syntax_type(plain))) {
        Place array = place_of(scanner, plain);
        if (array.is_array) {
            *count = clang.getArraySize(array.type);
            place = array;
        } else {
            place.pointer = load_from(scanner, &array, plain);
        }
    } else {
        place.pointer = value_of(scanner, pointer);
    }
    place.type = pointee_type(syntax_type(pointer));
    place.is_array = type_is_array(place.type);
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

static void add_member_array(Place *place, long long count, Interval range)
{
    MemberArrays *members = &place->members;
    /* An array of one element is often a stand-in for a longer one. */
    place->is_rewritable &= members->rank < MAX_MEMBER_RANK && count > 1 && range.low < count;
    if (!place->is_rewritable)
        return;
    members->counts[members->rank] = (uint32_t)count;
    members->strides[members->rank++] = (uint32_t)type_bytes(place->type);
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
        return elsewhere(subscript);
    }
    long long count = 0;
    Place place = first_element(scanner, base, &count);
    value_of(scanner, index);
    if (place.pointer < FIRST_NODE)
        return place;
    Interval range = range_of(scanner, index);
    place.offset = interval_add(place.offset, scaled_to_bytes(range, place.type));
    place.is_constant &= range.low == range.high;
    if (!is_usual_order || !(place.in_member || place.name_use)) {
        restart_terms(scanner, &place, subscript, TERM_ELEMENT);
        return place;
    }
    add_subscript_term(scanner, &place, index, count);
    if (place.is_constant && place.is_rewritable) {
        place.uses_variable |= uses_variable(index) || range.low < 0 || range.low >= count;
        place.index = place.uses_variable ? 0 : place.index * count + range.low;
    }
    if (place.in_member)
        add_member_array(&place, count, range);
    else if (place.is_rewritable && place.is_array && !type_is_array(pointee_type(place.type)))
        note_row(scanner, &place, subscript);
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
    note_type(scanner, record);
    if (!place.in_member)
        place.holder = record;
    place.type = syntax_type(member);
    place.is_array = type_is_array(place.type);
    bool holds_pointers = innermost_type(place.type).kind == CXType_Pointer;
    place.slot = holds_pointers ? field_node(scanner, field) : ANYWHERE;
    place.in_member = true;
    if (place.pointer < FIRST_NODE)
        return place;
    long long bits = clang.Type_getOffsetOf(record, name);
    place.is_rewritable &= bits >= 0 && bits < INT32_MAX / 2;
    place.offset =
        interval_add(place.offset, bits < 0 ? UNBOUNDED : (Interval){bits / 8, bits / 8});
    place.bit_offset += (uint32_t)bits;
    place.bit_field_width =
        clang.Cursor_isBitField(field) ? (uint32_t)clang.getFieldDeclBitWidth(field) : 0;
    place.path = arena_printf(&scanner->arena, "%s_%s", place.path, name);
    return place;
}

Place place_of(Scanner *scanner, Syntax *expression)
{
    if (!is_lvalue(expression)) {
        value_of(scanner, expression);
        return elsewhere(expression);
    }
    if (is_wrapper(expression))
        return place_of(scanner, expression->first);
    if (expression->kind == CXCursor_DeclRefExpr)
        return place_of_variable(scanner, expression);
    if (expression->kind == CXCursor_MemberRefExpr)
        return place_of_member(scanner, expression);
    if (expression->kind == CXCursor_ArraySubscriptExpr)
        return place_of_subscript(scanner, expression);
    return place_pointed_to(scanner, expression->first);
}

NodeId address_of(Scanner *scanner, const Place *place, CXType type, const Syntax *at)
{
    add_mark(scanner, place->slot, NODE_EXPOSED);
    expose_type(scanner, place->holder); /* container_of leads from a member to its neighbours */
    if (place->pointer < FIRST_NODE)
        return ANYWHERE;
    NodeId address = add_temporary(scanner, type);
    add_flow(scanner, place->pointer, address, place->offset, at);
    if (place->in_member)
        add_access(scanner, address, USE_MEMORY, NO_SHIFT, "the address of a member is taken", at);
    return address;
}

void note_write(Scanner *scanner, const Place *place, const Syntax *at)
{
    add_access(scanner, place->pointer, USE_WRITE, UNBOUNDED, "it is written", at);
}

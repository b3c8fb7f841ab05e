#include "tool/scan/walk/places.h"

#include "tool/scan/walk/expressions.h"
#include "tool/scan/walk/keys.h"
#include "tool/scan/walk/parity.h"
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
                   .object = ANYWHERE,
                   .path = "",
                   .designator = ""};
}

/* `slot` is what it holds if it is a pointer or an array of them. */
static NodeId object_of(Scanner *scanner, CXType type, NodeId slot)
{
    if (innermost_type(type).kind == CXType_Pointer)
        return slot;
    NodeId record = type_node(scanner, type);
    return record ? record : type_is_no_pointer(innermost_type(type)) ? ELSEWHERE : ANYWHERE;
}

Place place_of_object(Scanner *scanner, const Syntax *expression)
{
    Place place = elsewhere(expression);
    place.pointer = ELSEWHERE;
    place.object = object_of(scanner, place.type, ANYWHERE);
    return place;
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
                   .in_static_initializer = scanner->in_static_initializer});
    return *number;
}

static Place place_of_variable(Scanner *scanner, Syntax *reference)
{
    CXCursor variable = clang.getCursorReferenced(reference->cursor);
    Place place = place_of_object(scanner, reference);
    bool is_parameter = variable.kind == CXCursor_ParmDecl;
    if (innermost_type(place.type).kind == CXType_Pointer || (is_parameter && place.is_array))
        place.slot = variable_node(scanner, variable);
    else if (clang.Cursor_hasVarDeclGlobalStorage(variable) == 1)
        variable_node(scanner, variable);
    place.is_array &= !is_parameter;
    place.object = place.slot == ANYWHERE ? place.object : place.slot;
    place.name_use = note_name(scanner, reference, NAME_DECAYS);
    if (place.name_use) {
        place.pointer = scanner->summary->name_uses.items[place.name_use - 1].node;
        place.is_rewritable = place.is_constant = true;
        place.object = NO_POINTER;
    } else if (!is_parameter || !type_is_array(place.type)) {
        place.holder = holder_node(scanner, variable);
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

/* Stands for the pointers that are read and written through this one. */
static NodeId cell_node(Scanner *scanner, NodeId pointer, CXType held)
{
    Key key = {ROLE_FIELD, .member = pointer};
    NodeId cell = find_node(scanner, key);
    return cell ? cell : add_keyed_node(scanner, key, 0, held_element(scanner, held));
}

static void follow_pointer(Scanner *scanner, Place *place, NodeId pointer)
{
    place->pointer = pointer;
    place->object = pointer < FIRST_NODE ? GREATER(pointer, ELSEWHERE) : NO_POINTER;
    if (pointer >= FIRST_NODE && innermost_type(place->type).kind == CXType_Pointer)
        place->slot = place->step.view = cell_node(scanner, pointer, place->type);
}

/* The array that `pointer` decays from, if it is an lvalue; else what its value points to. */
static Place first_element(Scanner *scanner, Syntax *pointer, long long *count)
{
    Syntax *plain = unwrapped(pointer);
    Place place = elsewhere(pointer);
    CXType element = pointee_type(syntax_type(pointer));
    place.type = element;
    *count = 0;
    if (is_lvalue(plain) && type_is_array(syntax_type(plain))) {
        Place array = place_of(scanner, plain);
        if (array.is_array) {
            *count = clang.getArraySize(array.type);
            place = array;
        } else {
            follow_pointer(scanner, &place, load_from(scanner, &array, plain));
        }
    } else {
        follow_pointer(scanner, &place, value_of(scanner, pointer));
    }
    place.type = element;
    place.is_array = type_is_array(place.type);
    return place;
}

static void step_to_element(Scanner *scanner, Place *place, Interval index)
{
    if (place->in_member)
        return;
    PointerStep move = step_by(scanner, place->type, index);
    Interval offset = interval_add((Interval){place->step.offset, place->step.offset},
                                   (Interval){move.offset, move.offset});
    place->step.stride = interval_is_bounded(offset) ? GREATER(place->step.stride, move.stride) : 1;
    place->step.offset = interval_is_bounded(offset) ? (int32_t)offset.low : 0;
}

static void step_to_member(Scanner *scanner, Place *place, CXType record, long long bits)
{
    uint32_t offset = (uint32_t)GREATER(bits / 8, 0);
    if (!place->in_member) {
        place->outermost = record;
        place->member_align = (uint32_t)GREATER(clang.Type_getAlignOf(record), 1);
        place->step.view = type_node(scanner, record);
        place->step.bytes = bounded_type_bytes(record);
        /* Memory that is known as nothing, or as plain, is used as this struct. */
        if (place->pointer < FIRST_NODE && place->object < FIRST_NODE)
            add_dereference(scanner, place->object, place->step);
    }
    place->step.member_offset += offset;
    place->object_offset += offset;
    place->member_bytes = place->is_array && !place->step.enters
                              ? (uint32_t)LESSER(type_bytes(place->type), INT32_MAX)
                              : 0;
    if (!place->is_array)
        return;

    if (!place->variable && place->pointer < FIRST_NODE)
        place->variable = place->object;
    place->object = object_of(scanner, place->type, place->slot);
    place->object_offset = 0;
    place->step.enters = place->object == ELSEWHERE ? IN_MEMBER_BYTES : IN_MEMBER_ARRAY;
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
    step_to_element(scanner, &place, range);
    place.parity = parity_of_sum(place.parity, parity_of_subscript(index, place.type));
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
    if (place.in_member) {
        add_member_array(&place, count, range);
        place.designator = arena_printf(&scanner->arena, "%s[0]", place.designator);
    } else if (place.is_rewritable && place.is_array && !type_is_array(pointee_type(place.type))) {
        note_row(scanner, &place, subscript);
    }
    return place;
}

bool is_anonymous_member(const Syntax *syntax)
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

    place.type = syntax_type(member);
    place.is_array = type_is_array(place.type);
    bool holds_pointers = innermost_type(place.type).kind == CXType_Pointer;
    place.slot = holds_pointers ? field_node(scanner, field) : ANYWHERE;
    long long bits = clang.Type_getOffsetOf(record, name);
    if (bits < 0)
        expose_type(scanner, record);
    step_to_member(scanner, &place, record, bits);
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

Place place_of(Scanner *scanner, Syntax *expression)
{
    if (is_wrapper(expression))
        return place_of(scanner, expression->first);
    if (!is_lvalue(expression)) {
        value_of(scanner, expression);
        bool is_object = expression->kind == CXCursor_CompoundLiteralExpr ||
                         expression->kind == CXCursor_CallExpr ||
                         expression->kind == CXCursor_StringLiteral;
        return is_object ? place_of_object(scanner, expression) : elsewhere(expression);
    }
    if (expression->kind == CXCursor_DeclRefExpr)
        return place_of_variable(scanner, expression);
    if (expression->kind == CXCursor_MemberRefExpr)
        return place_of_member(scanner, expression);
    if (expression->kind == CXCursor_ArraySubscriptExpr)
        return place_of_subscript(scanner, expression);
    return place_pointed_to(scanner, expression->first);
}

HeldPointer pointer_at(const Place *place)
{
    NodeId in_struct = place->pointer >= FIRST_NODE ? place->pointer : place->holder;
    return (HeldPointer){place->slot, in_struct, place->type};
}

NodeId address_of(Scanner *scanner, const Place *place, CXType type, const Syntax *at)
{
    add_flags(scanner, place->slot, NODE_SHARED);
    if (place->pointer < FIRST_NODE && place->object < FIRST_NODE && place->variable < FIRST_NODE)
        return GREATER(place->object, place->variable);
    NodeId address = add_temporary(scanner, type);
    if (place->pointer >= FIRST_NODE) {
        add_moving_flow(scanner, place->pointer, address, place->offset, place->step, at);
        LAST(scanner->summary->flows).is_to_member = place->in_member;
        LAST(scanner->summary->flows).member_bytes = place->member_bytes;
    } else {
        add_flags(scanner, address, NODE_OTHER);
    }
    /* Within an array member of a table it is no other memory, though it is plain. */
    if (place->object == ELSEWHERE && place->pointer >= FIRST_NODE)
        add_flags(scanner, address, NODE_IN_BYTES);
    else
        add_origin(scanner, address, place->object,
                   (int32_t)LESSER(place->object_offset, INT32_MAX), place->holder);
    if (place->variable != ELSEWHERE)
        add_origin(scanner, address, place->variable, place->step.enters, place->holder);

    return address;
}

void note_dereference(Scanner *scanner, const Place *place)
{
    PointerStep step = place->step;
    if (!place->in_member) {
        /* An element of a named array of pointers needs no view: it is that array's own node. */
        if (place->slot != ANYWHERE && !step.view)
            return;
        step.view = step.view ? step.view : type_node(scanner, place->type);
        step.bytes = bounded_type_bytes(place->type);
    }
    if (place->pointer >= FIRST_NODE || (!place->in_member && place->object < FIRST_NODE))
        add_dereference(scanner, place->pointer >= FIRST_NODE ? place->pointer : place->object,
                        step);
}

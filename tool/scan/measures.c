#include "tool/scan/measures.h"

#include "tool/scan/numbers.h"
#include "tool/scan/walk/ranges.h"

enum { BOTH_WAYS = ARRAYS_RUN_ON | ARRAYS_LEAD_BACK };

NodeId arrays_node(Scanner *scanner, CXType record)
{
    Key key = {ROLE_FIELD, .name = intern(scanner, record_key(record))};
    uint32_t *node = name_map_at(&scanner->nodes, &key, sizeof key);
    return *node = *node ? *node : add_node(scanner, (Node){.key = key});
}

static void mark_with_members(Scanner *scanner, CXType type, unsigned flags)
{
    type = innermost_type(type);
    NodeId node = type.kind == CXType_Record ? arrays_node(scanner, type) : NO_POINTER;
    if (!node || (scanner->summary->nodes.items[node].flags & flags) == flags)
        return;
    add_flags(scanner, node, flags);
    Cursors fields = {0};
    list_fields(type, &fields);
    EACH(field, fields)
        mark_with_members(scanner, declared_type(*field), flags);
    RELEASE(fields);
}

/* A struct of plain numbers may be the start of one with pointers, and so lead back to those. */
static void mark(Scanner *scanner, CXType type, unsigned flags)
{
    if (type_bytes(type))
        mark_with_members(scanner, type,
                          may_hold_addresses(scanner, type) ? flags : ARRAYS_LEAD_BACK);
}

static bool is_sum(const Syntax *syntax)
{
    return is_binary(syntax, CXBinaryOperator_Add) || is_binary(syntax, CXBinaryOperator_Sub);
}

static const Syntax *consumer_beyond_casts(const Syntax *expression)
{
    do
        expression = consumer_of(expression);
    while (expression->kind == CXCursor_CStyleCastExpr);
    return expression;
}

/* The member that a pointer is made from, as in `s.a`, `&s.a[i]` or `s.a + i`; or NULL. */
static Syntax *member_behind(Syntax *pointer)
{
    pointer = uncast(pointer);
    if (is_sum(pointer) && type_is_address(syntax_type(pointer)))
        return member_behind(pointer->first);
    bool is_address = is_unary(pointer, CXUnaryOperator_AddrOf);
    if (is_address)
        pointer = unwrapped(pointer->first);
    if (pointer->kind == CXCursor_ArraySubscriptExpr &&
        (is_address || type_is_array(syntax_type(pointer))))
        return member_behind(pointer->first);
    bool is_member = pointer->kind == CXCursor_MemberRefExpr && pointer->first;
    return is_member && (is_address || type_is_array(syntax_type(pointer))) ? pointer : NULL;
}

/* The outermost struct that the expression shows around a member. */
static CXType struct_around(Syntax *member)
{
    Syntax *base = unwrapped(member->first);
    bool is_nested = base->kind == CXCursor_MemberRefExpr && base->first &&
                     syntax_type(base).kind == CXType_Record;
    return is_nested ? struct_around(base) : pointee_type(syntax_type(base));
}

/* The bytes that constants add to the start of that member. */
static int64_t offset_in_member(Syntax *pointer)
{
    pointer = uncast(pointer);
    if (is_unary(pointer, CXUnaryOperator_AddrOf))
        return offset_in_member(pointer->first);
    return is_sum(pointer) || pointer->kind == CXCursor_ArraySubscriptExpr
               ? constant_step(pointer).bytes + offset_in_member(pointer->first)
               : 0;
}

static bool has_length_over(const Assignments *assignments, Syntax *number, int64_t least,
                            int64_t most)
{
    if (!is_expression(number))
        return false;
    int64_t added = 0, value = 0;
    EACH_VALUE(each, assignments, number)
        if (is_binary(each.value, CXBinaryOperator_AddAssign))
            added += GREATER(constant_step(each.value).bytes, 0);
    EACH_VALUE(each, assignments, number)
        if (constant_value(each.value, &value) && value > least - added &&
            (value <= most - added || contains_kind(each.value, CXCursor_UnaryExpr)))
            return true;
    if (number->kind == CXCursor_CallExpr || constant_value(number, &value))
        return false;
    EACH_CHILD(operand, number)
        if (has_length_over(assignments, operand, least, most))
            return true;
    return false;
}

/* A lone member, or an array of no size, that is passed as the array is. */
static bool may_be_end(Syntax *argument, Syntax *start, CXType record)
{
    Syntax *member = member_behind(argument);
    return member && !(type_is_array(syntax_type(member)) && type_bytes(syntax_type(member))) &&
           clang.equalTypes(struct_around(member), record) &&
           pointee_type(syntax_type(argument)).kind != CXType_Void &&
           clang.equalTypes(syntax_type(argument), syntax_type(start)) && argument != start;
}

/* crc(s.name, 24) and crc(s.words, &s.sum) */
static void note_lengths(Scanner *scanner, const Assignments *assignments, const Syntax *call,
                         Syntax *pointer)
{
    Syntax *member = member_behind(pointer);
    if (!member || !type_is_array(syntax_type(member)))
        return;
    CXType record = struct_around(member);
    int64_t rest = (int64_t)type_bytes(syntax_type(member)) - GREATER(offset_in_member(pointer), 0);
    for (Syntax *length = call->first->next; length; length = length->next)
        if (type_is_integer(syntax_type(length))
                ? has_length_over(assignments, length, rest, (int64_t)type_bytes(record))
                : may_be_end(length, pointer, record))
            mark(scanner, record, BOTH_WAYS);
}

static void note_call(Scanner *scanner, const Assignments *assignments, const Syntax *call)
{
    for (Syntax *pointer = call->first->next; pointer; pointer = pointer->next)
        EACH_VALUE(each, assignments, pointer)
            note_lengths(scanner, assignments, call, each.value);
}

/* end = s.name + 24, where the array is shorter and no mere stand-in. */
static void note_end(Scanner *scanner, Syntax *pointer)
{
    Syntax *member = member_behind(pointer);
    if (member && clang.getArraySize(syntax_type(member)) > 1 &&
        offset_in_member(pointer) > (int64_t)type_bytes(syntax_type(member)))
        mark(scanner, struct_around(member), BOTH_WAYS);
}

static bool is_byte_pointer(CXType type)
{
    return type.kind == CXType_Pointer && type_bytes(pointee_type(type)) == 1;
}

static bool passes_byte_variable(const Syntax *call)
{
    for (Syntax *argument = call->first->next; argument; argument = argument->next)
        if (uncast(argument)->kind == CXCursor_DeclRefExpr &&
            is_byte_pointer(syntax_type(uncast(argument))))
            return true;
    return false;
}

/* Most sizes only serve to allocate, clear, copy or count whole structs. */
static void note_size(Scanner *scanner, const Syntax *size)
{
    const Syntax *consumer = consumer_beyond_casts(size);
    bool is_for_whole = consumer->kind == CXCursor_CallExpr
                            ? !passes_byte_variable(consumer)
                            : is_binary(consumer, CXBinaryOperator_Mul) ||
                                  is_binary(consumer, CXBinaryOperator_Div) ||
                                  (is_binary(consumer, CXBinaryOperator_Add) &&
                                   !type_is_address(syntax_type(consumer)));
    int64_t bytes = 0;
    if (!is_for_whole && constant_value(size, &bytes) &&
        (uint64_t)bytes == type_bytes(syntax_type(size->first)))
        mark(scanner, syntax_type(size->first), BOTH_WAYS);
    /* sizeof s.name + sizeof s.next */
    Syntax *member = unwrapped(size->first);
    if (member->kind == CXCursor_MemberRefExpr && member->first &&
        type_is_array(syntax_type(member)) && is_binary(consumer, CXBinaryOperator_Add) &&
        contains_kind(consumer->first, CXCursor_UnaryExpr) &&
        contains_kind(consumer->last, CXCursor_UnaryExpr))
        mark(scanner, struct_around(member), BOTH_WAYS);
}

/* An offset that is taken from a pointer is container_of. */
static void note_offset(Scanner *scanner, const Syntax *offset, CXType record)
{
    const Syntax *consumer = consumer_beyond_casts(offset);
    bool goes_back = is_binary(consumer, CXBinaryOperator_Sub) &&
                     type_is_address(syntax_type(uncast(consumer->first)));
    mark(scanner, record, goes_back ? ARRAYS_LEAD_BACK : BOTH_WAYS);
}

static void note_cast(Scanner *scanner, Syntax *cast)
{
    Syntax *operand = uncast(cast->last), *member = member_behind(operand);
    CXType to = clang.getUnqualifiedType(pointee_type(syntax_type(cast))),
           from = clang.getUnqualifiedType(pointee_type(syntax_type(operand)));
    if (clang.equalTypes(to, from) || to.kind == CXType_Bool)
        return;
    /* (struct s *)(bytes - 8). A void * may have been made so too, unless it is a new block. */
    bool is_new = from.kind == CXType_Void && operand->kind == CXCursor_CallExpr &&
                  contains_kind(operand, CXCursor_UnaryExpr);
    if (type_is_address(syntax_type(cast)) && operand->kind != CXCursor_IntegerLiteral && !is_new)
        mark(scanner, to, ARRAYS_LEAD_BACK);
    /* end = (char *)(s + 1) and end = (char *)&s->crc */
    if (is_sum(operand) && to.kind != CXType_Void)
        mark(scanner, from, BOTH_WAYS);
    if (member && is_byte_pointer(syntax_type(cast)) && !type_is_array(syntax_type(member)) &&
        consumer_of(cast)->kind != CXCursor_CallExpr && !is_sum(consumer_of(cast)))
        mark(scanner, struct_around(member), BOTH_WAYS);
}

/* s.end - s.name, p < &s.end, and p != s.end after p = s.name */
static void note_distance(Scanner *scanner, const Assignments *assignments, Syntax *one,
                          Syntax *other, bool is_ordered)
{
    Syntax *member = member_behind(one);
    if (member && is_ordered && !type_is_array(syntax_type(member)) &&
        syntax_type(member).kind != CXType_Record)
        mark(scanner, struct_around(member), BOTH_WAYS);
    EACH_VALUE(end, assignments, one) {
        member = member_behind(end.value);
        if (!member)
            continue;
        EACH_VALUE(start, assignments, other) {
            Syntax *second = member_behind(start.value);
            if (second && !clang.equalCursors(clang.getCursorReferenced(member->cursor),
                                              clang.getCursorReferenced(second->cursor)))
                mark(scanner, struct_around(member), BOTH_WAYS);
        }
    }
}

static bool measures_distance(const Syntax *operation)
{
    return is_binary(operation, CXBinaryOperator_Sub) ||
           is_binary(operation, CXBinaryOperator_LT) || is_binary(operation, CXBinaryOperator_LE) ||
           is_binary(operation, CXBinaryOperator_GT) || is_binary(operation, CXBinaryOperator_GE);
}

void note_measures(Scanner *scanner, const Assignments *assignments, Syntax *syntax)
{
    if (syntax->kind == CXCursor_StaticAssert || !syntax->first)
        return;
    Syntax *member = is_unary(syntax, CXUnaryOperator_AddrOf) ? member_behind(syntax) : NULL;
    if (syntax->kind == CXCursor_CallExpr) {
        note_call(scanner, assignments, syntax);
    } else if (syntax->kind == CXCursor_UnaryExpr) {
        note_size(scanner, syntax);
    } else if (syntax->kind == CXCursor_CStyleCastExpr || is_implicit_cast(syntax)) {
        note_cast(scanner, syntax);
    } else if (is_offsetof(scanner->code, syntax)) {
        EACH_CHILD(part, syntax)
            note_offset(scanner, syntax,
                        part->kind == CXCursor_MemberRef
                            ? declared_type(clang.getCursorSemanticParent(
                                  clang.getCursorReferenced(part->cursor)))
                            : syntax_type(part));
    } else if (member && uncast(member->first)->kind == CXCursor_IntegerLiteral) {
        note_offset(scanner, syntax, struct_around(member)); /* &((struct s *)0)->member */
    } else if (measures_distance(syntax) || is_binary(syntax, CXBinaryOperator_EQ) ||
               is_binary(syntax, CXBinaryOperator_NE)) {
        note_distance(scanner, assignments, syntax->first, syntax->last, measures_distance(syntax));
        note_distance(scanner, assignments, syntax->last, syntax->first, measures_distance(syntax));
    }
    if (member || is_sum(syntax))
        note_end(scanner, syntax);
    EACH_CHILD(child, syntax)
        note_measures(scanner, assignments, child);
}

static bool is_increment(const Syntax *update)
{
    return is_unary(update, CXUnaryOperator_PreInc) || is_unary(update, CXUnaryOperator_PostInc) ||
           is_binary(update, CXBinaryOperator_AddAssign);
}

static bool is_advanced_in(Syntax *syntax, CXCursor variable)
{
    EACH_CHILD(child, syntax)
        if (is_advanced_in(child, variable))
            return true;
    return is_increment(syntax) && refers_to(syntax->first, variable);
}

int64_t known_move(Scanner *scanner, Syntax *update)
{
    int64_t sign = is_increment(update) ? 1 : -1;
    if (update->last != update->first) {
        Interval count = range_of(scanner, update->last);
        return count.low == count.high ? sign * count.low : 0;
    }
    /* A `--` may only undo a `++`, as on a stack. The order of statements is not known. */
    Syntax *pointer = unwrapped(update->first);
    CXCursor variable = clang.getCursorReferenced(pointer->cursor);
    bool may_undo = sign < 0 && (pointer->kind != CXCursor_DeclRefExpr ||
                                 clang.Cursor_hasVarDeclGlobalStorage(variable) == 1 ||
                                 is_advanced_in(scanner->tree, variable));
    return may_undo ? 0 : sign;
}

bool ends_with_long_array(CXType type)
{
    Cursors fields = {0};
    bool does = false;
    if (type.kind == CXType_Record && type_bytes(type) > MAX_STAND_IN_BYTES)
        list_fields(type, &fields);
    EACH(field, fields) {
        CXType member = declared_type(*field);
        if (type_is_union(type) || field == &LAST(fields))
            does |= type_is_array(member) ? type_bytes(member) > MAX_STAND_IN_BYTES
                                          : ends_with_long_array(member);
    }
    RELEASE(fields);
    return does;
}

static bool is_header(const Scanner *scanner, CXCursor field)
{
    CXType type = declared_type(field);
    return type.kind == CXType_Record && may_hold_addresses(scanner, type);
}

bool leads_to_neighbours(const Scanner *scanner, CXCursor array)
{
    CXType parent = declared_type(clang.getCursorSemanticParent(array));
    if (type_is_union(parent))
        return type_bytes(declared_type(array)) < type_bytes(parent);
    Cursors fields = {0};
    list_fields(parent, &fields);
    bool does = true;
    for (size_t i = 1; i < fields.count; i++)
        if (clang.equalCursors(fields.items[i], array))
            does = is_header(scanner, fields.items[0]) || is_header(scanner, fields.items[i - 1]);
    RELEASE(fields);
    return does;
}

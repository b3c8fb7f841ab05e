#include "tool/scan/typing/positions.h"

#include "tool/scan/walk/places.h"
#include "tool/scan/walk/ranges.h"

/* Only so many bytes of a struct are looked at, which keeps the rules few. */
enum { NEAR_BYTES = 128 };

int32_t shift_by(CXType pointer, const Syntax *count, bool is_subtracted)
{
    CXType pointee = pointee_type(pointer);
    int64_t size = pointee.kind == CXType_Void ? 1 : (int64_t)type_bytes(pointee), steps = 0;
    if (!count || !constant_value(count, &steps))
        return size == 1 ? ANY_POSITION : NO_POSITION;
    if (!size || size > NEAR_BYTES || steps < -NEAR_BYTES || steps > NEAR_BYTES)
        return NO_POSITION;
    return (int32_t)((is_subtracted ? -steps : steps) * size);
}

static int32_t offset_in(Scanner *scanner, CXType record, const Syntax *member, int32_t start)
{
    CXCursor field = clang.getCursorReferenced(member->cursor);
    long long bits = clang.Type_getOffsetOf(record, cursor_name(field, &scanner->arena));
    bool is_known = start > ANY_POSITION && bits >= 0 && bits / 8 <= NEAR_BYTES;
    return is_known ? start + (int32_t)(bits / 8) : NO_POSITION;
}

static Whereabouts whereabouts_of_member(Scanner *scanner, const Syntax *member)
{
    const Syntax *base = member->first;
    while (is_anonymous_member(base))
        base = base->first;
    bool is_arrow = type_is_address(syntax_type(base));
    CXType record = is_arrow ? pointee_type(syntax_type(base)) : syntax_type(base);
    Whereabouts where = is_arrow ? (Whereabouts){0} : whereabouts_of(scanner, base);
    if (!where.outermost_union && type_is_union(record))
        where.outermost_union = base;
    where.is_member = true;
    where.position = offset_in(scanner, record, member, where.position);
    if (where.outermost_union)
        where.union_position = offset_in(scanner, record, member, where.union_position);
    return where;
}

Whereabouts whereabouts_of(Scanner *scanner, const Syntax *lvalue)
{
    while (is_wrapper(lvalue))
        lvalue = lvalue->first;
    if (!is_lvalue(lvalue))
        return (Whereabouts){.position = NO_POSITION};
    if (lvalue->kind == CXCursor_DeclRefExpr)
        return (Whereabouts){.variable = lvalue};
    if (lvalue->kind == CXCursor_MemberRefExpr)
        return whereabouts_of_member(scanner, lvalue);
    if (lvalue->kind != CXCursor_ArraySubscriptExpr)
        return (Whereabouts){0};
    CXType pointer = syntax_type(lvalue->first);
    return (Whereabouts){.position = type_is_address(pointer)
                                         ? shift_by(pointer, lvalue->last, false)
                                         : NO_POSITION};
}

static void add_places(Scanner *scanner, PointerId *pointer, CXType record, int64_t start)
{
    Cursors fields = {0};
    list_fields(record, &fields);
    EACH(field, fields) {
        CXType type = declared_type(*field);
        int64_t position = start + clang.Cursor_getOffsetOfField(*field) / 8;
        if (position > NEAR_BYTES)
            break;
        if (type.kind == CXType_Record)
            add_places(scanner, pointer, type, position);
        if (type.kind != CXType_Pointer)
            continue;
        if (*pointer == ANYWHERE) {
            *pointer = new_pointer(scanner);
            add_assignment(scanner, ANYWHERE, *pointer);
        }
        add_place_rule(scanner, *pointer, (int32_t)position, held_pointer(scanner, *field));
    }
    RELEASE(fields);
}

PointerId pointer_into(Scanner *scanner, CXType record, int32_t position)
{
    assert(record.kind == CXType_Record && position > ANY_POSITION);
    uint32_t key[] = {cursor_token(scanner->code, clang.getTypeDeclaration(record)),
                      (uint32_t)position, scanner->owner};
    PointerId pointer = name_map_get(&scanner->typed_pointers, key, sizeof key);
    if (pointer)
        return pointer;
    pointer = ANYWHERE;
    add_places(scanner, &pointer, record, -(int64_t)position);
    *name_map_at(&scanner->typed_pointers, key, sizeof key) = pointer;
    return pointer;
}

void add_copy_rules(Scanner *scanner, PointerId to, PointerId from, const Syntax *call)
{
    int64_t bytes = 0;
    int32_t size = (int32_t)scanner->summary->target.model.pointer_bits / 8;
    if (LESSER(to, from) < FIRST_NODE || !constant_value(call->last, &bytes))
        return;
    for (int32_t position = 0; position + size <= LESSER(bytes, NEAR_BYTES); position += size) {
        PointerId copied = new_pointer(scanner);
        add_access_rule(scanner, to, position, copied, call);
        add_access_rule(scanner, from, position, copied, call);
    }
}

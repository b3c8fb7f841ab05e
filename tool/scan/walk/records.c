#include "tool/scan/walk/records.h"

#include "tool/scan/attributes.h"
#include "tool/scan/walk/keys.h"

#include <string.h>

/* Attributes that leave a field's pointers to the code that is analysed. */
#define HARMLESS_FIELD_ATTRIBUTES                                                                  \
    "aligned counted_by deprecated may_alias maybe_unused nonstring packed unused"

uint64_t held_element(Scanner *scanner, CXType type)
{
    CXType held = innermost_type(type);
    return element_hash(held.kind == CXType_Pointer ? held : type, &scanner->arena);
}

static Key field_key(Scanner *scanner, CXCursor field)
{
    CXType record = declared_type(clang.getCursorSemanticParent(field));
    Name name = intern(scanner, record_key(record, &scanner->arena));
    return (Key){ROLE_FIELD, name, intern(scanner, cursor_name(field, &scanner->arena)), 0};
}

static NodeId node_of_member(Scanner *scanner, CXCursor field)
{
    CXType type = declared_type(field);
    if (innermost_type(type).kind != CXType_Pointer)
        return type_node(scanner, type);
    Key key = field_key(scanner, field);
    NodeId node = find_node(scanner, key);
    if (!node)
        node = add_keyed_node(scanner, key, 0, held_element(scanner, type));
    if (!has_only_attributes(scanner->code, field, HARMLESS_FIELD_ATTRIBUTES))
        add_flags(scanner, node, NODE_EXPOSED);
    add_name(scanner, node, field);
    return node;
}

static Member describe_member(Scanner *scanner, CXType record, CXCursor field, bool is_last)
{
    CXType type = declared_type(field);
    uint32_t element_bytes = bounded_type_bytes(innermost_type(type));
    Member member = {.node = node_of_member(scanner, field),
                     .type_bytes = bounded_type_bytes(record),
                     .offset = (uint32_t)(clang.Cursor_getOffsetOfField(field) / 8),
                     .element_bytes = element_bytes,
                     .count = (uint32_t)(LESSER(type_bytes(type), INT32_MAX) / element_bytes)};
    if (type_is_union(record))
        member.site = site_of_token(scanner, cursor_token(scanner->code, field));
    /* An array of one element at the end is often a stand-in for a longer one. */
    if (is_last && type_is_array(type) && member.count == 1 && !type_is_union(record))
        member.count = 0;
    return member;
}

/* Two structs with one tag share their node, and are exposed if their layouts differ. */
static NodeId add_type(Scanner *scanner, CXType record)
{
    Key key = {ROLE_TYPE, .name = intern(scanner, record_key(record, &scanner->arena))};
    uint64_t layout = layout_hash(record, &scanner->arena);
    NodeId node = find_node(scanner, key);
    if (!node)
        return add_keyed_node(scanner, key, NODE_TYPE | (type_is_union(record) ? NODE_UNION : 0),
                              layout);
    if (scanner->summary->nodes.items[node].element != layout)
        add_flags(scanner, node, NODE_EXPOSED);
    return node;
}

static Name name_of_record(Scanner *scanner, CXType record)
{
    const char *name = type_name(record, &scanner->arena);
    return name ? intern(scanner, strchr(name, ' ') ? strchr(name, ' ') + 1 : name) : 0;
}

NodeId type_node(Scanner *scanner, CXType type)
{
    CXType record = innermost_type(
        type.kind == CXType_Atomic ? clang.getCanonicalType(clang.Type_getValueType(type)) : type);
    if (record.kind != CXType_Record || clang.Type_getSizeOf(record) < 0)
        return NO_POINTER;
    Key seen = private_key(scanner, ROLE_TYPE, clang.getTypeDeclaration(record));
    NodeId node = find_node(scanner, seen);
    if (node)
        return node < FIRST_NODE ? NO_POINTER : node;
    Cursors fields = {0};
    VECTOR(Member) members = {0};
    list_fields(record, &fields);
    EACH(field, fields) {
        PUSH(members, describe_member(scanner, record, *field, field == &LAST(fields)));
        if (!node && LAST(members).node)
            node = add_type(scanner, record);
    }
    Name name = node ? name_of_record(scanner, record) : 0;
    EACH(member, members) {
        member->type = node;
        member->type_name = name;
        add_exposure(scanner, node, member->node);
        if (node && (member->node || type_is_union(record)))
            PUSH(scanner->summary->members, *member);
    }
    bind_key(scanner, seen, node ? node : ELSEWHERE);
    RELEASE(fields);
    RELEASE(members);
    return node;
}

void expose_type(Scanner *scanner, CXType type)
{
    add_mark(scanner, type_node(scanner, type), NODE_EXPOSED);
}

NodeId field_node(Scanner *scanner, CXCursor field)
{
    type_node(scanner, declared_type(clang.getCursorSemanticParent(field)));
    NodeId node = find_node(scanner, field_key(scanner, field));
    return node ? node : ANYWHERE;
}

PointerStep step_by(Scanner *scanner, CXType pointee, Interval elements)
{
    uint64_t size = pointee.kind == CXType_Void ? 1 : type_bytes(pointee);
    Interval bytes = size ? interval_scale(elements, (int64_t)size) : UNBOUNDED;
    PointerStep step = {.view = type_node(scanner, pointee)};
    if (bytes.low == bytes.high)
        step.offset = (int32_t)bytes.low;
    else
        step.stride = bounded_type_bytes(innermost_type(pointee));
    step.bytes = step.view ? bounded_type_bytes(innermost_type(pointee)) : 0;
    return step;
}

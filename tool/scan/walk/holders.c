#include "tool/scan/walk/holders.h"

#include "tool/scan/walk/keys.h"
#include "tool/scan/walk/records.h"

NodeId holder_node(Scanner *scanner, CXCursor variable)
{
    if (!type_node(scanner, declared_type(variable)))
        return NO_POINTER;
    Key key = key_of(scanner, ROLE_HOLDER, variable);
    NodeId node = find_node(scanner, key);
    return node ? node : add_keyed_node(scanner, key, NODE_HOLDER, 0);
}

bool is_kept_apart_by_type(CXType field)
{
    CXType pointee = pointee_type(innermost_type(field));
    return pointee.kind == CXType_Void || pointee.kind == CXType_Record;
}
static bool is_kept_apart(const Scanner *scanner, HeldPointer pointer)
{
    return scanner->summary->nodes.items[pointer.node].key.role == ROLE_FIELD &&
           is_kept_apart_by_type(pointer.type);
}

NodeId load_pointer(Scanner *scanner, HeldPointer from, const Syntax *at)
{
    if (!is_kept_apart(scanner, from))
        return from.node;
    NodeId value = add_temporary(scanner, from.type);
    add_flow(scanner, from.node, value, NO_SHIFT, at);
    LAST(scanner->summary->flows).from_struct = from.in_struct;
    return value;
}

void store_pointer(Scanner *scanner, NodeId value, HeldPointer to, const Syntax *at)
{
    if (value < ELSEWHERE || !to.in_struct || !is_kept_apart(scanner, to)) {
        add_flow(scanner, value, to.node, NO_SHIFT, at);
        return;
    }
    /* Without a node of its own, it would mark the field of all structs. */
    NodeId stored = value < FIRST_NODE ? add_temporary(scanner, innermost_type(to.type)) : value;
    if (stored != value)
        add_flow(scanner, value, stored, NO_SHIFT, at);
    add_flow(scanner, stored, to.node, NO_SHIFT, at);
    LAST(scanner->summary->flows).to_struct = to.in_struct;
}

void note_struct_copy(Scanner *scanner, NodeId in_struct)
{
    if (in_struct >= FIRST_NODE)
        PUSH(scanner->summary->dereferences,
             (Dereference){in_struct, scanner->owner, .is_copy = true});
}

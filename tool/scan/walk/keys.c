#include "tool/scan/walk/keys.h"

bool is_exported(CXCursor declaration)
{
    return clang.getCursorLinkage(declaration) == CXLinkage_External;
}

NodeId find_node(const Scanner *scanner, Key key)
{
    return name_map_get(&scanner->nodes, &key, sizeof key);
}

void bind_key(Scanner *scanner, Key key, NodeId node)
{
    *name_map_at(&scanner->nodes, &key, sizeof key) = node;
}

NodeId add_keyed_node(Scanner *scanner, Key key, unsigned flags, uint64_t element)
{
    assert(!find_node(scanner, key));
    NodeId node = add_node(
        scanner, (Node){.key = key.name ? key : (Key){0}, .flags = flags, .element = element});
    bind_key(scanner, key, node);
    return node;
}

Key private_key(const Scanner *scanner, Role role, CXCursor declaration)
{
    return (Key){role, .member = cursor_token(scanner->code, declaration)};
}

Key key_of(Scanner *scanner, Role role, CXCursor declaration)
{
    if (is_exported(declaration))
        return (Key){role, .name = intern(scanner, cursor_name(declaration, &scanner->arena))};
    return private_key(scanner, role, clang.getCanonicalCursor(declaration));
}

void add_name(Scanner *scanner, NodeId node, CXCursor declaration)
{
    enum CXLinkageKind linkage = clang.getCursorLinkage(declaration);
    TokenRange scope = {cursor_token(scanner->code, clang.getCanonicalCursor(declaration)),
                        NO_TOKEN};
    bool is_field = declaration.kind == CXCursor_FieldDecl;
    if (linkage == CXLinkage_NoLinkage && !is_field)
        scope = scanner->top;
    /* A body that was not parsed may have declared it earlier. */
    if (linkage == CXLinkage_External)
        scope.first = 0;
    PUSH(scanner->named,
         (NamedNode){node, intern(scanner, cursor_name(declaration, &scanner->arena)), scope,
                     is_field});
}

void add_exposure(Scanner *scanner, NodeId from, NodeId to)
{
    if (to >= FIRST_NODE)
        PUSH(scanner->summary->exposures, (Exposure){from, to, NO_POINTER});
}

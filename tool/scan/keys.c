#include "tool/scan/keys.h"

#include <string.h>

bool is_exported(CXCursor declaration)
{
    return clang.getCursorLinkage(declaration) == CXLinkage_External;
}

NodeId find_node(const Scanner *scanner, const char *key)
{
    return name_map_get(&scanner->nodes, key, strlen(key));
}

NodeId add_keyed_node(Scanner *scanner, const char *key, unsigned flags, uint64_t element)
{
    NodeId node =
        add_node(scanner, (Node){key[0] == '#' ? 0 : intern(scanner, key), flags, element});
    *name_map_at(&scanner->nodes, key, strlen(key)) = node;
    return node;
}

const char *key_of(Scanner *scanner, const char *role, CXCursor declaration)
{
    if (is_exported(declaration))
        return arena_printf(&scanner->arena, "%s %s", role,
                            cursor_name(declaration, &scanner->arena));
    return arena_printf(&scanner->arena, "#%s %u", role,
                        cursor_token(scanner->code, clang.getCanonicalCursor(declaration)));
}

void add_name(Scanner *scanner, NodeId node, CXCursor declaration)
{
    enum CXLinkageKind linkage = clang.getCursorLinkage(declaration);
    TokenRange scope = {cursor_token(scanner->code, clang.getCanonicalCursor(declaration)),
                        NO_TOKEN};
    bool is_field = declaration.kind == CXCursor_FieldDecl;
    if (linkage == CXLinkage_NoLinkage && !is_field)
        scope = scanner->top;
    PUSH(scanner->named,
         (NamedNode){node, intern(scanner, cursor_name(declaration, &scanner->arena)), scope,
                     is_field});
}

void add_exposure(Scanner *scanner, NodeId from, NodeId to)
{
    if (to >= FIRST_NODE)
        PUSH(scanner->facts->exposures, (Exposure){from, to});
}

void expose_symbol(Facts *facts, Spelling name)
{
    static const char *const roles[] = {"array", "variable", "body"};
    for (size_t i = 0; i < COUNT_OF(roles); i++) {
        Text key = {0};
        text_printf(&key, "%s %.*s", roles[i], (int)name.size, name.text);
        PUSH(facts->nodes,
             (Node){.key = facts_add_text(facts, key.items, key.count), .flags = NODE_EXPOSED});
        RELEASE(key);
    }
}

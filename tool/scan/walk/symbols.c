#include "tool/scan/walk/symbols.h"

#include "tool/scan/walk/keys.h"

NodeId symbol_node(Scanner *scanner, CXCursor declaration)
{
    Key key = key_of(scanner, ROLE_SYMBOL, declaration);
    if (find_node(scanner, key))
        return find_node(scanner, key);
    NodeId node = add_keyed_node(scanner, key, 0, 0);
    add_name(scanner, node, declaration);
    if (!key.name)
        scanner->summary->nodes.items[node].key =
            (Key){ROLE_LOCAL_SYMBOL, .name = LAST(scanner->named).name};
    return node;
}

void mention_symbol(Scanner *scanner, CXCursor declaration)
{
    Reference reference = {scanner->owner, symbol_node(scanner, declaration)};
    if ((*name_map_at(&scanner->references, &reference, sizeof reference))++)
        return;
    PUSH(scanner->summary->references, reference);
    add_flags(scanner, reference.to, NODE_MENTIONED);
    CXType type = declared_type(declaration);
    if (is_exported(declaration) && type.kind != CXType_FunctionNoProto)
        scanner->summary->nodes.items[reference.to].element = signature_hash(type, &scanner->arena);
}

static unsigned variable_flags(Scanner *scanner, CXCursor variable)
{
    bool is_system = is_in_system_header(scanner, clang.getCanonicalCursor(variable));
    bool is_automatic = clang.Cursor_hasVarDeclGlobalStorage(variable) != 1;
    return (is_automatic ? NODE_LOCAL : 0) | (is_exported(variable) ? NODE_VARIABLE : 0) |
           (is_system ? NODE_EXPOSED : 0);
}

/* Files that include one header each have a copy of its arrays. */
static void note_place(Scanner *scanner, NodeId node, CXCursor variable)
{
    uint32_t token = cursor_token(scanner->code, clang.getCanonicalCursor(variable));
    uint32_t origin = outer_origin(scanner->trace, token);
    if (is_exported(variable) || origin == NO_TOKEN)
        return;
    SourcePlace place = place_of_origin(scanner->trace, origin);
    const char *name = cursor_name(variable, &scanner->arena);
    scanner->summary->nodes.items[node].place =
        intern(scanner, arena_printf(&scanner->arena, "%s %u %s",
                                     resolved_path(scanner, place.file), place.token, name));
}

NodeId array_node(Scanner *scanner, CXCursor variable)
{
    CXType type = declared_type(variable);
    if (variable.kind != CXCursor_VarDecl || !type_is_array(type) ||
        clang.Cursor_hasVarDeclGlobalStorage(variable) != 1)
        return ANYWHERE;
    Key key = key_of(scanner, ROLE_ARRAY, variable);
    if (find_node(scanner, key))
        return find_node(scanner, key);
    NodeId node = add_keyed_node(scanner, key, NODE_ARRAY | variable_flags(scanner, variable),
                                 element_hash(type, &scanner->arena));
    note_place(scanner, node, variable);
    add_name(scanner, node, variable);
    add_exposure(scanner, symbol_node(scanner, variable), node);
    return node;
}

NodeId variable_node(Scanner *scanner, CXCursor variable)
{
    Key key = key_of(scanner, ROLE_VARIABLE, variable);
    if (find_node(scanner, key))
        return find_node(scanner, key);
    CXType type = declared_type(variable);
    uint64_t element =
        innermost_type(type).kind == CXType_Pointer ? held_element(scanner, type) : 0;
    NodeId node = add_keyed_node(scanner, key, variable_flags(scanner, variable), element);
    add_exposure(scanner, node, type_node(scanner, type));
    add_name(scanner, node, variable);
    if (clang.Cursor_hasVarDeclGlobalStorage(variable) == 1)
        add_exposure(scanner, symbol_node(scanner, variable), node);
    return node;
}

#include "tool/scan/walk/symbols.h"

#include "tool/scan/attributes.h"
#include "tool/scan/walk/keys.h"

/* Attributes that leave a field's pointers to the code that is analysed. */
#define HARMLESS_FIELD_ATTRIBUTES                                                                  \
    "aligned counted_by deprecated may_alias maybe_unused nonstring packed unused"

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

static uint64_t held_element(Scanner *scanner, CXType type)
{
    CXType held = innermost_type(type);
    return element_hash(held.kind == CXType_Pointer ? held : type, &scanner->arena);
}

static Key field_key(Scanner *scanner, const char *record, CXCursor field)
{
    Name name = intern(scanner, record);
    return (Key){ROLE_FIELD, name, intern(scanner, cursor_name(field, &scanner->arena)), 0};
}

static void add_fields(Scanner *scanner, NodeId record_node, CXType record, const char *name)
{
    Cursors fields = {0};
    list_fields(record, &fields);
    EACH(field, fields) {
        CXType type = declared_type(*field);
        add_exposure(scanner, record_node, type_node(scanner, type));
        if (innermost_type(type).kind != CXType_Pointer)
            continue;
        Key key = field_key(scanner, name, *field);
        NodeId node = find_node(scanner, key);
        uint64_t element = held_element(scanner, type);
        if (!node)
            node = add_keyed_node(scanner, key, 0, element);
        if (!has_only_attributes(scanner->code, *field, HARMLESS_FIELD_ATTRIBUTES))
            add_flags(scanner, node, NODE_EXPOSED);
        add_exposure(scanner, record_node, node);
        add_name(scanner, node, *field);
    }
    RELEASE(fields);
}

/* Structs with one key share their nodes, which errs on the safe side. */
NodeId type_node(Scanner *scanner, CXType type)
{
    CXType record = record_behind(type);
    if (record.kind == CXType_Invalid)
        return NO_POINTER;
    CXCursor declaration = clang.getTypeDeclaration(record);
    Key seen = private_key(scanner, ROLE_TYPE, declaration);
    if (find_node(scanner, seen))
        return find_node(scanner, seen);
    const char *name = record_key(record, &scanner->arena);
    Key key = {ROLE_TYPE, .name = intern(scanner, name)};
    NodeId node =
        find_node(scanner, key) ? find_node(scanner, key) : add_keyed_node(scanner, key, 0, 0);
    bind_key(scanner, seen, node);
    uint64_t layout = layout_hash(record, &scanner->arena),
             *known = &scanner->summary->nodes.items[node].element;
    bool is_another_struct = layout && *known && *known != layout;
    *known = layout ? layout : *known;
    if (is_another_struct || type_is_union(record) || is_in_system_header(scanner, declaration))
        add_flags(scanner, node, NODE_EXPOSED);
    add_fields(scanner, node, record, name);
    return node;
}

void note_type(Scanner *scanner, CXType type)
{
    type_node(scanner, type);
}

void expose_type(Scanner *scanner, CXType type)
{
    add_mark(scanner, type_node(scanner, type), NODE_EXPOSED);
}

NodeId field_node(Scanner *scanner, CXCursor field)
{
    CXType record = declared_type(clang.getCursorSemanticParent(field));
    NodeId node =
        find_node(scanner, field_key(scanner, record_key(record, &scanner->arena), field));
    return node ? node : ANYWHERE;
}

static unsigned variable_flags(Scanner *scanner, CXCursor variable)
{
    bool is_system = is_in_system_header(scanner, clang.getCanonicalCursor(variable));
    return (is_exported(variable) ? NODE_VARIABLE : 0) | (is_system ? NODE_EXPOSED : 0);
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

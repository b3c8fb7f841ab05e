#include "tool/scan/walk/symbols.h"

#include "tool/scan/kinds.h"
#include "tool/scan/numbers.h"

#include <inttypes.h>
#include <string.h>

/* Attributes that leave a field's pointers to the code that is analysed. */
#define HARMLESS_FIELD_ATTRIBUTES                                                                  \
    "aligned counted_by deprecated may_alias maybe_unused nonstring packed unused"

bool is_exported(CXCursor declaration)
{
    return clang.getCursorLinkage(declaration) == CXLinkage_External;
}

/* With no name, it holds only in this file, for the declaration whose name is that token. */
static Key key_of(Scanner *scanner, CXCursor declaration)
{
    if (is_exported(declaration))
        return (Key){ROLE_SYMBOL,
                     .name = intern(scanner, cursor_name(declaration, &scanner->arena))};
    return (Key){.member = cursor_token(scanner->code, clang.getCanonicalCursor(declaration))};
}

static NodeId find_node(const Scanner *scanner, Key key)
{
    return name_map_get(&scanner->nodes, &key, sizeof key);
}

static NodeId bind_key(Scanner *scanner, Key key, NodeId node)
{
    return *name_map_at(&scanner->nodes, &key, sizeof key) = node;
}

/* Lets an unexplained token with the declaration's name count against the node. */
static void add_name(Scanner *scanner, NodeId node, CXCursor declaration)
{
    enum CXLinkageKind linkage = clang.getCursorLinkage(declaration);
    TokenRange scope = {cursor_token(scanner->code, clang.getCanonicalCursor(declaration)),
                        NO_TOKEN};
    if (linkage == CXLinkage_NoLinkage)
        scope = scanner->top;
    /* A body that was not parsed may have declared it earlier. */
    if (linkage == CXLinkage_External)
        scope.first = 0;
    PUSH(scanner->named,
         (NamedNode){node, intern(scanner, cursor_name(declaration, &scanner->arena)), scope});
}

/* Files that include one header each have a copy of its arrays. */
static Name place_of_array(Scanner *scanner, CXCursor variable)
{
    uint32_t token = cursor_token(scanner->code, clang.getCanonicalCursor(variable));
    uint32_t origin = outer_origin(scanner->trace, token);
    if (is_exported(variable) || origin == NO_TOKEN)
        return 0;
    SourcePlace place = place_of_origin(scanner->trace, origin);
    const char *name = cursor_name(variable, &scanner->arena);
    return intern(scanner, arena_printf(&scanner->arena, "%s %u %s",
                                        resolved_path(scanner, place.file), place.token, name));
}

static Node describe_symbol(Scanner *scanner, CXCursor declaration)
{
    CXType type = declared_type(declaration);
    if (declaration.kind == CXCursor_FunctionDecl) {
        bool is_renamed = has_attribute(scanner->code, declaration, "asm weakref ifunc");
        return (Node){.flags = NODE_OBJECT | NODE_FUNCTION | (is_renamed ? NODE_REPLACED : 0)};
    }
    bool is_system = is_in_system_header(scanner, clang.getCanonicalCursor(declaration));
    bool has_cells = type_holds_pointers(type) || holds_address_as_number(scanner, declaration);
    Node node = {.flags =
                     NODE_OBJECT | (has_cells ? 0 : NODE_PLAIN) | (is_system ? NODE_EXPOSED : 0)};
    if (type_is_array(type) || may_be_lone_table(type)) {
        node.flags |= NODE_ARRAY;
        node.period = type_is_array(type) ? bounded_type_bytes(innermost_type(type)) : 0;
        node.place = place_of_array(scanner, declaration);
    }
    return node;
}

NodeId symbol_node(Scanner *scanner, CXCursor declaration)
{
    Key key = key_of(scanner, declaration);
    if (find_node(scanner, key))
        return find_node(scanner, key);
    NodeId node = bind_key(scanner, key, add_node(scanner, describe_symbol(scanner, declaration)));
    add_name(scanner, node, declaration);
    scanner->summary->nodes.items[node].key =
        (Key){key.name ? ROLE_SYMBOL : ROLE_LOCAL_SYMBOL, .name = LAST(scanner->named).name};
    note_held_fields(scanner, node, declared_type(declaration));
    return node;
}

void mention_symbol(Scanner *scanner, CXCursor declaration)
{
    Reference reference = {scanner->owner, symbol_node(scanner, declaration)};
    if ((*name_map_at(&scanner->known_facts, &reference, sizeof reference))++)
        return;
    PUSH(scanner->summary->references, reference);
    add_flags(scanner, reference.to, NODE_MENTIONED);
    CXType type = declared_type(declaration);
    if (type.kind != CXType_FunctionNoProto)
        scanner->summary->nodes.items[reference.to].type =
            type_is_array(type) ? hash_number(signature_hash(type), element_hash(type))
                                : signature_hash(type);
}

NodeId array_node(Scanner *scanner, CXCursor variable)
{
    CXType type = declared_type(variable);
    if (variable.kind != CXCursor_VarDecl || !(type_is_array(type) || type.kind == CXType_Record))
        return ANYWHERE;
    NodeId node = clang.Cursor_hasVarDeclGlobalStorage(variable) == 1
                      ? symbol_node(scanner, variable)
                      : find_node(scanner, key_of(scanner, variable));
    return scanner->summary->nodes.items[node].flags & NODE_ARRAY ? node : ANYWHERE;
}

bool is_local_pointer(CXCursor variable)
{
    CXType type = declared_type(variable);
    if (variable.kind == CXCursor_ParmDecl)
        return type_is_address(type);
    return type.kind == CXType_Pointer && clang.Cursor_hasVarDeclGlobalStorage(variable) != 1;
}

NodeId variable_node(Scanner *scanner, CXCursor variable)
{
    if (clang.Cursor_hasVarDeclGlobalStorage(variable) == 1)
        return symbol_node(scanner, variable);
    Key key = key_of(scanner, variable);
    if (find_node(scanner, key))
        return find_node(scanner, key);
    NodeId node = is_local_pointer(variable) ? add_temporary(scanner)
                                             : add_object(scanner, declared_type(variable));
    if (node == ELSEWHERE && holds_address_as_number(scanner, variable))
        node = add_node(scanner, (Node){.flags = NODE_LOCAL | NODE_OBJECT});
    if (node >= FIRST_NODE) {
        add_name(scanner, node, variable);
        scanner->summary->nodes.items[node].key.name = LAST(scanner->named).name;
        note_held_fields(scanner, node, declared_type(variable));
    }
    return bind_key(scanner, key, node);
}

NodeId literal_node(Scanner *scanner, const Syntax *literal)
{
    uint64_t hash = hash_string(0, cursor_name(literal->cursor, &scanner->arena));
    Key key = {ROLE_LITERAL,
               .name = intern(scanner, arena_printf(&scanner->arena, "\"%" PRIx64, hash))};
    if (find_node(scanner, key))
        return find_node(scanner, key);
    return bind_key(scanner, key,
                    add_node(scanner, (Node){key, .flags = NODE_OBJECT | NODE_PLAIN}));
}

NodeId field_node(Scanner *scanner, CXCursor field)
{
    Key own = {.member = cursor_token(scanner->code, field)};
    if (find_node(scanner, own))
        return find_node(scanner, own);
    CXType record = declared_type(clang.getCursorSemanticParent(field));
    const char *name = type_name(record, &scanner->arena);
    Node node = {{ROLE_FIELD, intern(scanner, record_key(record)),
                  intern(scanner, cursor_name(field, &scanner->arena))},
                 .flags = type_is_union(record) ? NODE_EXPOSED : 0};
    if (name)
        node.struct_name = intern(scanner, strchr(name, ' ') ? strchr(name, ' ') + 1 : name);
    if (!has_only_attributes(scanner->code, field, HARMLESS_FIELD_ATTRIBUTES))
        node.flags |= NODE_EXPOSED | NODE_REPLACED;
    return bind_key(scanner, own, add_node(scanner, node));
}

void note_held_fields(Scanner *scanner, NodeId holder, CXType type)
{
    Cursors fields = {0};
    type = innermost_type(type);
    if (type.kind == CXType_Record && type_holds_pointers(type))
        list_fields(type, &fields);
    EACH(field, fields) {
        if (innermost_type(declared_type(*field)).kind != CXType_Pointer)
            note_held_fields(scanner, holder, declared_type(*field));
        else if (holder == ANYWHERE)
            add_flags(scanner, field_node(scanner, *field), NODE_EXPOSED);
        else
            PUSH(scanner->summary->references, (Reference){holder, field_node(scanner, *field)});
    }
    RELEASE(fields);
}

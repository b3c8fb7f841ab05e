#include "tool/scan/symbols.h"

#include "tool/scan/attributes.h"
#include "tool/system/files.h"

#include <string.h>

static bool is_exported(CXCursor declaration)
{
    return clang.getCursorLinkage(declaration) == CXLinkage_External;
}

static CXType declared_type(CXCursor declaration)
{
    return clang.getCanonicalType(clang.getCursorType(declaration));
}

static NodeId find_node(const Scanner *scanner, const char *key)
{
    return name_map_get(&scanner->nodes, key, strlen(key));
}

/* A key that starts with '#' holds only within the file. */
static NodeId add_keyed_node(Scanner *scanner, const char *key, unsigned flags, uint64_t element)
{
    NodeId node =
        add_node(scanner, (Node){key[0] == '#' ? 0 : intern(scanner, key), flags, element});
    *name_map_at(&scanner->nodes, key, strlen(key)) = node;
    return node;
}

static const char *key_of(Scanner *scanner, const char *role, CXCursor declaration)
{
    if (is_exported(declaration))
        return arena_printf(&scanner->arena, "%s %s", role,
                            cursor_name(declaration, &scanner->arena));
    return arena_printf(&scanner->arena, "#%s %u", role,
                        cursor_token(scanner->code, clang.getCanonicalCursor(declaration)));
}

static void add_name(Scanner *scanner, NodeId node, CXCursor declaration)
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

static void add_exposure(Scanner *scanner, NodeId from, NodeId to)
{
    if (to >= FIRST_NODE)
        PUSH(scanner->facts->exposures, (Exposure){from, to});
}

static uint64_t held_element(Scanner *scanner, CXType type)
{
    CXType held = innermost_type(type);
    return element_hash(held.kind == CXType_Pointer ? held : type, &scanner->arena);
}

static const char *field_key(Scanner *scanner, const char *record, CXCursor field)
{
    return arena_printf(&scanner->arena, "field %s %s", record,
                        cursor_name(field, &scanner->arena));
}

static NodeId type_node(Scanner *scanner, CXType type);

static void add_fields(Scanner *scanner, NodeId record_node, CXType record, const char *name)
{
    Cursors fields = {0};
    list_fields(record, &fields);
    EACH(field, fields) {
        CXType type = declared_type(*field);
        add_exposure(scanner, record_node, type_node(scanner, type));
        if (innermost_type(type).kind != CXType_Pointer)
            continue;
        const char *key = field_key(scanner, name, *field);
        NodeId node = find_node(scanner, key);
        uint64_t element = held_element(scanner, type);
        if (!node)
            node = add_keyed_node(scanner, key, 0, element);
        if (scanner->facts->nodes.items[node].element != element)
            add_flags(scanner, node, NODE_EXPOSED);
        add_exposure(scanner, record_node, node);
        add_name(scanner, node, *field);
    }
    RELEASE(fields);
}

/* Structs with one key share their nodes, which errs on the safe side. */
static NodeId type_node(Scanner *scanner, CXType type)
{
    CXType record = record_behind(type);
    if (record.kind == CXType_Invalid)
        return NO_POINTER;
    CXCursor declaration = clang.getTypeDeclaration(record);
    const char *seen =
        arena_printf(&scanner->arena, "#type %u", cursor_token(scanner->code, declaration));
    if (find_node(scanner, seen))
        return find_node(scanner, seen);
    const char *name = record_key(record, &scanner->arena);
    const char *key = arena_printf(&scanner->arena, "type %s", name);
    NodeId node =
        find_node(scanner, key) ? find_node(scanner, key) : add_keyed_node(scanner, key, 0, 0);
    *name_map_at(&scanner->nodes, seen, strlen(seen)) = node;
    if (type_is_union(record) || is_in_system_header(scanner, declaration))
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
    add_flags(scanner, type_node(scanner, type), NODE_EXPOSED);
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

/* A diff edits a header once, so its arrays must be the same for all files that include it. */
static void share_by_place(Scanner *scanner, NodeId node, CXCursor variable)
{
    uint32_t token = cursor_token(scanner->code, clang.getCanonicalCursor(variable));
    uint32_t origin = outer_origin(scanner->trace, token);
    if (!scanner->in_place || is_exported(variable) || origin == NO_TOKEN)
        return;
    SourcePlace place = place_of_origin(scanner->trace, origin);
    const char *path = path_resolve(&scanner->arena, place.file->path);
    Node *shared = &scanner->facts->nodes.items[node];
    shared->flags |= NODE_IN_HEADER;
    shared->key =
        intern(scanner, arena_printf(&scanner->arena, "at %s %u %s", path ? path : "", place.token,
                                     cursor_name(variable, &scanner->arena)));
}

NodeId array_node(Scanner *scanner, CXCursor variable)
{
    CXType type = declared_type(variable);
    if (variable.kind != CXCursor_VarDecl || !type_is_array(type) ||
        clang.Cursor_hasVarDeclGlobalStorage(variable) != 1)
        return ANYWHERE;
    const char *key = key_of(scanner, "array", variable);
    if (find_node(scanner, key))
        return find_node(scanner, key);
    NodeId node = add_keyed_node(scanner, key, NODE_ARRAY | variable_flags(scanner, variable),
                                 element_hash(type, &scanner->arena));
    share_by_place(scanner, node, variable);
    add_name(scanner, node, variable);
    return node;
}

NodeId variable_node(Scanner *scanner, CXCursor variable)
{
    const char *key = key_of(scanner, "variable", variable);
    if (find_node(scanner, key))
        return find_node(scanner, key);
    CXType type = declared_type(variable), record = record_behind(type);
    bool is_pointer = innermost_type(type).kind == CXType_Pointer;
    uint64_t element = is_pointer ? held_element(scanner, type) : 0;
    if (!is_pointer && record.kind == CXType_Record)
        element = hash_string(0, record_key(record, &scanner->arena));
    NodeId node = add_keyed_node(scanner, key, variable_flags(scanner, variable), element);
    add_exposure(scanner, node, type_node(scanner, type));
    add_name(scanner, node, variable);
    return node;
}

NodeId parameter_node(Scanner *scanner, CXCursor function, unsigned position, CXType type)
{
    const char *role = arena_printf(&scanner->arena, "parameter%u", position);
    const char *key = key_of(scanner, role, function);
    if (find_node(scanner, key))
        return find_node(scanner, key);
    return add_keyed_node(scanner, key, NODE_PARAMETER, element_hash(type, &scanner->arena));
}

static CXType result_type(CXCursor function)
{
    return clang.getCanonicalType(clang.getResultType(declared_type(function)));
}

NodeId result_node(Scanner *scanner, CXCursor function)
{
    if (result_type(function).kind != CXType_Pointer)
        return NO_POINTER;
    const char *key = key_of(scanner, "result", function);
    if (find_node(scanner, key))
        return find_node(scanner, key);
    return add_keyed_node(scanner, key, NODE_RESULT,
                          element_hash(result_type(function), &scanner->arena));
}

/* Exposing the node of role "callers" lets unseen code call the function. Exposing that of role
 * "body" also lets unseen code stand in for it. */
static NodeId function_node(Scanner *scanner, const char *role, CXCursor function)
{
    const char *key = key_of(scanner, role, function);
    return find_node(scanner, key) ? find_node(scanner, key) : add_keyed_node(scanner, key, 0, 0);
}

/* The C library and start-up code call functions by such names. */
static bool is_called_by_system(Scanner *scanner, CXCursor function)
{
    const char *name = cursor_name(function, &scanner->arena);
    return is_in_system_header(scanner, clang.getCanonicalCursor(function)) ||
           (is_exported(function) &&
            (name[0] == '_' || is_listed("main memcpy memmove memset memcmp", name, strlen(name))));
}

static NodeId callers_node(Scanner *scanner, CXCursor function)
{
    NodeId node = function_node(scanner, "callers", function);
    if (is_called_by_system(scanner, function) ||
        !(is_exported(function) || has_own_body(scanner, function)))
        add_flags(scanner, node, NODE_EXPOSED);
    if (is_exported(function))
        add_flags(scanner, node, NODE_FUNCTION);
    return node;
}

void declare_function(Scanner *scanner, CXCursor function)
{
    add_name(scanner, function_node(scanner, "body", function), function);
}

void pass_type(Scanner *scanner, CXCursor function, CXType type)
{
    add_exposure(scanner, callers_node(scanner, function), type_node(scanner, type));
}

void expose_function(Scanner *scanner, CXCursor function)
{
    add_flags(scanner, callers_node(scanner, function), NODE_EXPOSED);
}

void distrust_function(Scanner *scanner, CXCursor function)
{
    add_flags(scanner, function_node(scanner, "body", function), NODE_EXPOSED);
}

bool is_exported_inline(CXCursor function)
{
    return is_exported(function) && clang.Cursor_isFunctionInlined(function);
}

static bool is_replaceable(Scanner *scanner, CXCursor definition)
{
    /* An inline definition may give way to the external one (C11 6.7.4). */
    return is_exported_inline(definition) || has_attribute(scanner, definition, "weak");
}

bool has_own_body(Scanner *scanner, CXCursor function)
{
    CXCursor definition = clang.getCursorDefinition(function);
    return definition.kind == CXCursor_FunctionDecl && !is_in_system_header(scanner, definition) &&
           !is_replaceable(scanner, definition);
}

static void define_parameter(Scanner *scanner, CXCursor function, unsigned position)
{
    CXCursor parameter = clang.Cursor_getArgument(function, position);
    CXType type = declared_type(parameter);
    NodeId callers = callers_node(scanner, function);
    pass_type(scanner, function, type);
    if (!type_is_address(type))
        return;
    NodeId node = parameter_node(scanner, function, position, type);
    const char *key = key_of(scanner, "variable", parameter);
    *name_map_at(&scanner->nodes, key, strlen(key)) = node;
    add_flags(scanner, node, NODE_DEFINED);
    add_name(scanner, node, parameter);
    add_exposure(scanner, function_node(scanner, "body", function), node);
    /* An unseen caller makes the parameter foreign, but learns nothing from it. */
    NodeId argument = add_temporary(scanner, type);
    add_exposure(scanner, callers, argument);
    PUSH(scanner->facts->flows, (Flow){argument, node, NO_SHIFT, {0}});
}

void define_function(Scanner *scanner, CXCursor function)
{
    for (int i = 0; i < clang.Cursor_getNumArguments(function); i++)
        define_parameter(scanner, function, (unsigned)i);
    NodeId callers = callers_node(scanner, function);
    NodeId body = function_node(scanner, "body", function);
    scanner->result = result_node(scanner, function);
    add_flags(scanner, scanner->result, NODE_DEFINED);
    add_flags(scanner, callers, NODE_DEFINED);
    add_exposure(scanner, body, callers);
    add_exposure(scanner, callers, scanner->result);
    pass_type(scanner, function, result_type(function));
    if (has_attribute(scanner, function, "used constructor section"))
        expose_function(scanner, function);
    if (is_replaceable(scanner, function) || has_attribute(scanner, function, "naked asm"))
        distrust_function(scanner, function);
}

void expose_symbol(Facts *facts, Spelling name)
{
    static const char *const roles[] = {"array", "variable", "body"};
    for (size_t i = 0; i < COUNT_OF(roles); i++) {
        Text key = {0};
        text_printf(&key, "%s %.*s", roles[i], (int)name.size, name.text);
        PUSH(facts->nodes,
             (Node){.key = facts_add_string(facts, key.items, key.count), .flags = NODE_EXPOSED});
        RELEASE(key);
    }
}

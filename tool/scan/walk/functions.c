#include "tool/scan/walk/functions.h"

#include "tool/scan/attributes.h"
#include "tool/scan/walk/keys.h"
#include "tool/scan/walk/symbols.h"

#include <string.h>

NodeId parameter_node(Scanner *scanner, CXCursor function, unsigned position, CXType type)
{
    Key key = key_of(scanner, ROLE_PARAMETER, function);
    key.position = position;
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
    Key key = key_of(scanner, ROLE_RESULT, function);
    if (find_node(scanner, key))
        return find_node(scanner, key);
    return add_keyed_node(scanner, key, NODE_RESULT,
                          element_hash(result_type(function), &scanner->arena));
}

static NodeId function_node(Scanner *scanner, Role role, CXCursor function)
{
    Key key = key_of(scanner, role, function);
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
    NodeId node = function_node(scanner, ROLE_CALLERS, function);
    if (is_called_by_system(scanner, function) ||
        !(is_exported(function) || has_own_body(scanner, function)))
        add_flags(scanner, node, NODE_EXPOSED);
    if (is_exported(function))
        add_flags(scanner, node, NODE_FUNCTION);
    return node;
}

void declare_function(Scanner *scanner, CXCursor function)
{
    add_name(scanner, function_node(scanner, ROLE_BODY, function), function);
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
    add_flags(scanner, function_node(scanner, ROLE_BODY, function), NODE_EXPOSED);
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
    bind_key(scanner, key_of(scanner, ROLE_VARIABLE, parameter), node);
    add_flags(scanner, node, NODE_DEFINED);
    add_name(scanner, node, parameter);
    add_exposure(scanner, function_node(scanner, ROLE_BODY, function), node);
    /* An unseen caller makes the parameter foreign, but learns nothing from it. */
    NodeId argument = add_temporary(scanner, type);
    add_exposure(scanner, callers, argument);
    PUSH(scanner->summary->flows, (Flow){argument, node, NO_SHIFT, {0}});
}

void define_function(Scanner *scanner, CXCursor function)
{
    for (int i = 0; i < clang.Cursor_getNumArguments(function); i++)
        define_parameter(scanner, function, (unsigned)i);
    NodeId callers = callers_node(scanner, function);
    NodeId body = function_node(scanner, ROLE_BODY, function);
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

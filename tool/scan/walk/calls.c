#include "tool/scan/walk/calls.h"

#include "tool/scan/attributes.h"
#include "tool/scan/walk/expressions.h"
#include "tool/scan/walk/functions.h"

#include "core/support/numbers.h"
#include "tool/scan/walk/library.h"
#include "tool/scan/walk/records.h"

#include <string.h>

/* Their declarations say nothing of the types that a call really has. */
static const char *const built_in_prefixes[] = {"__builtin_", "__sync_", "__atomic_", "__c11_"};

static bool is_called_as_declared(const Scanner *scanner, CXCursor function)
{
    return declared_type(function).kind == CXType_FunctionProto &&
           !has_attribute(scanner->code, function, "asm alias weakref ifunc");
}

static bool is_followed(CXType type)
{
    return type_is_address(type) || (type_is_no_pointer(type) && type.kind != CXType_Atomic);
}

/* Operand 0 is the result. */
static CXType operand_type(CXType function, int operand)
{
    return clang.getCanonicalType(operand ? clang.getArgType(function, (unsigned)operand - 1)
                                          : clang.getResultType(function));
}

static uint64_t shape_of(Scanner *scanner, CXType function)
{
    uint64_t shape = 0;
    for (int i = 0; i <= clang.getNumArgTypes(function); i++) {
        CXType type = operand_type(function, i);
        shape =
            hash_number(shape, type_is_address(type) ? 0 : signature_hash(type, &scanner->arena));
    }
    return shape;
}

static void add_signature(Scanner *scanner, Signature signature, Numbers *operands)
{
    Summary *summary = scanner->summary;
    signature.operands = (Slice){(uint32_t)summary->operands.count, (uint32_t)operands->count};
    EACH(operand, *operands)
        PUSH(summary->operands, *operand);
    PUSH(summary->signatures, signature);
    RELEASE(*operands);
}

static void describe_function(Scanner *scanner, CXCursor function, NodeId callers)
{
    CXType type = declared_type(function);
    Allocation allocation = allocation_of(scanner, function);
    Numbers operands = {0};
    for (int i = 0; i <= clang.getNumArgTypes(type); i++) {
        CXType operand = operand_type(type, i);
        if (!type_is_address(operand) || (allocation && is_library_function(scanner, function)))
            PUSH(operands, NO_POINTER);
        else
            PUSH(operands, i ? parameter_node(scanner, function, (unsigned)i - 1, operand)
                             : result_node(scanner, function));
    }
    add_signature(scanner,
                  (Signature){callers, .shape = shape_of(scanner, type), .allocation = allocation},
                  &operands);
}

NodeId function_address(Scanner *scanner, CXCursor function, const Syntax *at)
{
    if (!is_called_as_declared(scanner, function) || !type_is_function(syntax_type(at))) {
        expose_function(scanner, function);
        return ANYWHERE;
    }
    NodeId callers = callers_node(scanner, function),
           address = add_temporary(scanner, syntax_type(at));
    if (!(*name_map_at(&scanner->references, &callers, sizeof callers))++)
        describe_function(scanner, function, callers);
    CXType type = declared_type(function);
    for (int i = 0; i <= clang.getNumArgTypes(type); i++)
        pass_type(scanner, function, operand_type(type, i));
    add_flags(scanner, address, NODE_OTHER);
    add_origin(scanner, address, callers, 0, NO_POINTER);
    return address;
}

static NodeId value_of_unknown_call(Scanner *scanner, Syntax *call, const char *why)
{
    for (Syntax *argument = call->first->next; argument; argument = argument->next)
        walk_leaked(scanner, argument, why);
    return unknown_value(scanner, call);
}

static NodeId operand_node(Scanner *scanner, CXType type, unsigned flags)
{
    if (!type_is_address(type))
        return type_node(scanner, type);
    NodeId node = add_temporary(scanner, type);
    add_flags(scanner, node, flags);
    return node;
}

/* Which functions it reaches is known only when all files are linked. */
static NodeId value_of_indirect_call(Scanner *scanner, Syntax *call)
{
    static const char why[] = "it is passed through a function pointer";
    NodeId callee = value_of(scanner, call->first);
    CXType type = pointee_type(syntax_type(call->first));
    if (callee < FIRST_NODE || type.kind != CXType_FunctionProto ||
        !is_followed(syntax_type(call))) {
        add_escape(scanner, callee, why, call);
        return value_of_unknown_call(scanner, call, why);
    }
    NodeId result = operand_node(scanner, syntax_type(call), 0);
    Numbers operands = {0};
    PUSH(operands, result);
    for (Syntax *argument = call->first->next; argument; argument = argument->next) {
        CXType given = syntax_type(argument);
        bool is_declared = (int)operands.count <= clang.getNumArgTypes(type);
        NodeId operand = is_declared && is_followed(given)
                             ? operand_node(scanner, given, NODE_ARGUMENT | NODE_SHARED)
                             : NO_POINTER;
        if (operand && type_is_address(given))
            add_flow(scanner, value_of(scanner, argument), operand, NO_SHIFT, argument);
        else if (operand)
            value_of(scanner, argument);
        else
            walk_leaked(scanner, argument, why);
        if (is_declared)
            PUSH(operands, operand);
    }
    add_signature(scanner,
                  (Signature){callee, scanner->owner, true, shape_of(scanner, type),
                              .site = site_of(scanner, call)},
                  &operands);
    return type_is_address(syntax_type(call)) ? result : NO_POINTER;
}

/* Each call of an allocator gives other memory, so such a result gets a node of its own. */
static NodeId result_of_call(Scanner *scanner, const Syntax *call, CXCursor function)
{
    NodeId result = result_node(scanner, function);
    if (result < FIRST_NODE || type_bytes(pointee_type(syntax_type(call))) > 1)
        return result;
    if (allocation_of(scanner, function) == ALLOCATES_FRESH)
        return fresh_memory(scanner, call);
    NodeId own = add_temporary(scanner, syntax_type(call));
    add_flow(scanner, result, own, NO_SHIFT, call);
    LAST(scanner->summary->flows).is_return = true;
    return own;
}

/* Whether the body is among the other files is known only when all are linked. */
static NodeId value_of_direct_call(Scanner *scanner, Syntax *call, CXCursor function,
                                   const char *why)
{
    int declared = clang.getNumArgTypes(clang.getCursorType(function)), position = 0;
    for (Syntax *argument = call->first->next; argument; argument = argument->next, position++) {
        CXType type = syntax_type(argument);
        /* That is how libclang shows a pointer which is given for a transparent union. */
        if (position >= declared || !is_followed(type) ||
            (type_is_union(type) && unwrapped(argument)->kind == CXCursor_CompoundLiteralExpr)) {
            walk_leaked(scanner, argument, why);
            continue;
        }
        NodeId value = value_of(scanner, argument);
        pass_type(scanner, function, type);
        if (type_is_address(type))
            add_flow(scanner, value, parameter_node(scanner, function, (unsigned)position, type),
                     NO_SHIFT, argument);
    }
    pass_type(scanner, function, syntax_type(call));
    return result_of_call(scanner, call, function);
}

NodeId value_of_call(Scanner *scanner, Syntax *call)
{
    Syntax *callee = unwrapped(call->first);
    CXCursor function = clang.getCursorReferenced(callee->cursor);
    if (callee->kind != CXCursor_DeclRefExpr || function.kind != CXCursor_FunctionDecl)
        return value_of_indirect_call(scanner, call);
    scanner->is_explained[cursor_token(scanner->code, callee->cursor)] = true;
    NodeId result = NO_POINTER;
    if (walk_library_call(scanner, call, function, &result))
        return result;
    const char *name = cursor_name(function, &scanner->arena);
    if (is_listed("__builtin_apply_args __builtin_frame_address __builtin_dwarf_cfa", name,
                  strlen(name)))
        note_register_access(scanner);
    if (starts_with_any(name, built_in_prefixes, COUNT_OF(built_in_prefixes))) {
        walk_unknown(scanner, call);
        return unknown_value(scanner, call);
    }
    const char *why = arena_printf(&scanner->arena, "it is passed to %s", name);
    inherit_register_access(scanner, function);
    if (is_called_as_declared(scanner, function))
        return value_of_direct_call(scanner, call, function, why);
    expose_function(scanner, function);
    return value_of_unknown_call(scanner, call, why);
}

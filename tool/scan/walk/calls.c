#include "tool/scan/walk/calls.h"

#include "tool/scan/numbers.h"
#include "tool/scan/walk/expressions.h"
#include "tool/scan/walk/functions.h"
#include "tool/scan/walk/library.h"
#include "tool/scan/walk/ranges.h"
#include "tool/scan/walk/symbols.h"
#include "tool/scan/walk/variadic.h"

#include <string.h>

/* Their declarations say nothing of the types that a call really has. */
static const char *const built_in_prefixes[] = {"__builtin_", "__sync_", "__atomic_", "__c11_"};

/* A call, whose frame is made when it is first needed. */
typedef struct {
    Syntax *syntax;
    NodeId callee, frame;
    bool has_prototype; /* of the callee itself, so that its numbers are numbers there too */
} Call;

/* The first argument that is a `sizeof`, and keeps its value as the parameter. */
static Scale size_given(Scanner *scanner, const Call *call)
{
    uint32_t position = 1;
    for (Syntax *argument = call->syntax->first->next; call->has_prototype && argument;
         argument = argument->next, position++) {
        Interval size = unwrapped(argument)->kind == CXCursor_UnaryExpr
                            ? range_of(scanner, argument)
                            : UNBOUNDED;
        if (size.low == size.high && size.low > 0)
            return (Scale){position, (uint32_t)size.low};
    }
    return (Scale){0};
}

static NodeId frame_of(Scanner *scanner, Call *call)
{
    if (!call->frame) {
        call->frame = add_temporary(scanner);
        add_constraint(scanner,
                       (Constraint){CONSTRAINT_CALL, call->callee, call->frame,
                                    .scale = size_given(scanner, call)},
                       NULL);
    }
    return call->frame;
}

static void pass_argument(Scanner *scanner, Call *call, Location slot, Syntax *argument,
                          bool is_extra)
{
    CXType type = syntax_type(argument);
    NodeId value = value_of(scanner, argument);
    if (is_extra && type_is_integer(type)) { /* it is fetched as the number that it is */
        add_escape(scanner, value, BECOMES_NUMBER, argument);
        value = NO_POINTER;
    }
    if (!may_be_pointer(type) && value < FIRST_NODE &&
        (call->has_prototype || (is_extra && !may_pass_address(scanner, argument))))
        return;
    slot.base = frame_of(scanner, call);
    if (type_is_address(type) || is_word(scanner, type) || type.kind == CXType_Record) {
        store(scanner, slot, type, value, argument);
    } else {
        add_escape(scanner, value, slot.why, argument);
        use_as_number(scanner, CONSTRAINT_STORE, slot, argument_bytes(scanner, type));
    }
}

/* Which functions it reaches, and whether their bodies are known, shows when all files are linked.
 */
static NodeId value_of_frame(Scanner *scanner, Call call, const char *why)
{
    Location slot = first_argument(NO_POINTER);
    slot.why = why;
    CXType callee = pointee_type(syntax_type(call.syntax->first));
    int named = callee.kind == CXType_FunctionProto ? clang.getNumArgTypes(callee) : INT32_MAX;
    for (Syntax *argument = call.syntax->first->next; argument; argument = argument->next) {
        pass_argument(scanner, &call, slot, argument, named-- <= 0);
        skip_argument(scanner, &slot, syntax_type(argument));
    }
    CXType type = syntax_type(call.syntax);
    if (type.kind == CXType_Void || (call.has_prototype && !may_be_pointer(type)))
        return NO_POINTER;
    return load(scanner, result_in(frame_of(scanner, &call)), type, call.syntax);
}

NodeId value_of_call(Scanner *scanner, Syntax *call)
{
    Syntax *callee = unwrapped(call->first);
    CXCursor function = clang.getCursorReferenced(callee->cursor);
    if (callee->kind != CXCursor_DeclRefExpr || function.kind != CXCursor_FunctionDecl) {
        NodeId value = value_of(scanner, call->first), pointer = GREATER(value, ANYWHERE);
        add_pin(scanner, pointer, "it is called as a function", call);
        return value_of_frame(scanner, (Call){call, .callee = pointer},
                              "it is passed through a function pointer");
    }
    scanner->is_explained[cursor_token(scanner->code, callee->cursor)] = true;
    NodeId result = NO_POINTER;
    if (walk_library_call(scanner, call, function, &result))
        return result;
    const char *name = cursor_name(function, &scanner->arena);
    if (walk_list_call(scanner, call, name))
        return NO_POINTER;
    if (is_listed("__builtin_apply_args __builtin_frame_address __builtin_dwarf_cfa", name,
                  strlen(name)))
        note_register_access(scanner);
    if (starts_with_any(name, built_in_prefixes, COUNT_OF(built_in_prefixes))) {
        walk_unknown(scanner, call);
        return unknown_value(call);
    }
    NodeId symbol = symbol_node(scanner, function);
    if (clang.Cursor_isFunctionInlined(function))
        PUSH(scanner->inline_calls, (Reference){scanner->owner, symbol});
    CXType type = declared_type(function);
    bool has_prototype = type.kind == CXType_FunctionProto && !clang.isFunctionTypeVariadic(type);
    return value_of_frame(scanner, (Call){call, symbol, .has_prototype = has_prototype},
                          "it is passed to a function whose body is not known");
}

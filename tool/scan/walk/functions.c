#include "tool/scan/walk/functions.h"

#include "tool/scan/aliases.h"
#include "tool/scan/attributes.h"
#include "tool/scan/known_functions.h"
#include "tool/scan/numbers.h"
#include "tool/scan/walk/symbols.h"
#include "tool/scan/walk/variadic.h"

/* Attributes that change neither who calls a function, nor which body runs, nor what it may assume
 * of the bits of a pointer. Those of its parameters are listed with its own. */
#define HARMLESS_ATTRIBUTES                                                                        \
    "access aligned alloc_size always_inline artificial cdecl cold const deprecated error "        \
    "flatten "                                                                                     \
    "format format_arg gnu_inline hot leaf long_call malloc maybe_unused minsize no_icf "          \
    "no_instrument_function no_profile_instrument_function no_sanitize no_sanitize_address "       \
    "no_sanitize_thread no_sanitize_undefined no_stack_protector noclone nodebug nodiscard "       \
    "noinline noipa nonnull noreturn nothrow optimize optnone packed pcs pure regparm "            \
    "returns_nonnull sentinel short_call stdcall target unused visibility warn_unused_result "     \
    "warning"
/* These only add callers that cannot be seen. */
#define ENTRY_ATTRIBUTES                                                                           \
    "constructor destructor externally_visible interrupt retain section signal used"

/* The compiler and the C library call functions by such names. */
static bool is_called_by_system(Scanner *scanner, CXCursor function)
{
    return is_in_system_header(scanner, clang.getCanonicalCursor(function)) ||
           is_called_by_compiler(cursor_name(function, &scanner->arena));
}

void declare_function(Scanner *scanner, CXCursor function)
{
    NodeId symbol = symbol_node(scanner, function);
    /* clang inlines it even if it is weak, so this body may run though another wins the link. */
    if (is_exported(function) && has_attribute(scanner->code, function, "always_inline") &&
        !clang.Cursor_isFunctionInlined(function))
        add_flags(scanner, symbol, NODE_EXPOSED);
    if (has_only_attributes(scanner->code, function, HARMLESS_ATTRIBUTES))
        return;
    if (has_attribute(scanner->code, function, "weak"))
        add_flags(scanner, symbol, NODE_WEAK);
    /* Such a function is still used only if it is named. */
    if (has_only_attributes(scanner->code, function, HARMLESS_ATTRIBUTES " weak") ||
        (has_only_attributes(scanner->code, function, HARMLESS_ATTRIBUTES " weak alias") &&
         note_alias(scanner, function, symbol)))
        return;
    add_flags(scanner, symbol, NODE_EXPOSED);
    if (!has_only_attributes(scanner->code, function,
                             HARMLESS_ATTRIBUTES " weak " ENTRY_ATTRIBUTES))
        add_flags(scanner, symbol, NODE_REPLACED);
    if (has_attribute(scanner->code, function, "section"))
        add_flags(scanner, symbol, NODE_PLACED);
}

Location first_argument(NodeId frame)
{
    return (Location){frame, .step.unit = 1};
}

uint32_t argument_bytes(const Scanner *scanner, CXType type)
{
    uint32_t word = pointer_bytes(scanner);
    return type.kind == CXType_Record ? (bounded_type_bytes(type) + word - 1) / word * word : word;
}

void skip_argument(const Scanner *scanner, Location *argument, CXType type)
{
    argument->step.shift = shift_add(argument->step.shift, argument_bytes(scanner, type), 0);
}

Location result_in(NodeId frame)
{
    return (Location){frame, .step = {{RESULT_OFFSET, 0}, .unit = 1}};
}

static void add_register_user(Scanner *scanner, NodeId function)
{
    *name_map_at(&scanner->register_users, &function, sizeof function) = 1;
    add_flags(scanner, function, NODE_REPLACED);
}

void note_register_access(Scanner *scanner)
{
    if (scanner->tree->kind == CXCursor_FunctionDecl)
        add_register_user(scanner, scanner->owner);
}

void spread_register_access(Scanner *scanner)
{
    for (size_t known = 0; known < scanner->register_users.count;) {
        known = scanner->register_users.count;
        EACH(call, scanner->inline_calls)
            if (name_map_get(&scanner->register_users, &call->to, sizeof call->to))
                add_register_user(scanner, call->from);
    }
}

bool is_exported_inline(CXCursor function)
{
    return is_exported(function) && clang.Cursor_isFunctionInlined(function);
}

static bool is_replaceable(Scanner *scanner, CXCursor definition)
{
    /* An inline definition may give way to the external one (C11 6.7.4). */
    return is_exported_inline(definition) || has_attribute(scanner->code, definition, "weak");
}

bool has_own_body(Scanner *scanner, CXCursor function)
{
    CXCursor definition = clang.getCursorDefinition(function);
    return definition.kind == CXCursor_FunctionDecl && !is_in_system_header(scanner, definition) &&
           !is_replaceable(scanner, definition);
}

/* A caller in a file that was not given may be sent to another body, which needs real pointers and
 * follows those that they lead to. */
static void mind_other_bodies(Scanner *scanner, NodeId parameter, bool is_pointer)
{
    static const char why[] = "its address goes into a pointer that may also point to other memory";
    if (is_pointer)
        add_use(scanner, (Use){parameter, USE_MEMORY, .when = IF_UNLINKED}, why, NULL);
    add_constraint(scanner,
                   (Constraint){CONSTRAINT_LOAD, parameter, .step = {{0, 1}, .unit = LEAVES_ARRAYS},
                                .bytes = 1, .when = IF_UNLINKED,
                                .why = intern(scanner, "a struct or pointer that leads to it is "
                                                       "passed to an exported function")},
                   scanner->at);
}

static bool is_untyped(CXType type)
{
    return type.kind == CXType_Pointer && pointee_type(type).kind == CXType_Void;
}

/* As a generic vector is: a struct that starts with `void *`. */
static bool leads_to_untyped(CXType type)
{
    Cursors fields = {0};
    if (type.kind == CXType_Pointer && pointee_type(type).kind == CXType_Record)
        list_fields(pointee_type(type), &fields);
    bool does = is_untyped(fields.count ? declared_type(fields.items[0]) : pointee_type(type));
    RELEASE(fields);
    return does || is_untyped(type);
}

static void define_parameter(Scanner *scanner, CXCursor parameter, Location argument)
{
    CXType type = declared_type(parameter);
    Location own = location_of_variable(scanner, parameter);
    uint32_t bytes = argument_bytes(scanner, type);
    if (own.is_variable) {
        add_constraint(
            scanner,
            (Constraint){CONSTRAINT_LOAD, argument.base, own.base, argument.step, .bytes = bytes},
            NULL);
    } else if (type.kind == CXType_Record && type_holds_pointers(type) && own.base >= FIRST_NODE) {
        copy_memory(scanner, own, argument, bounded_type_bytes(type), NULL);
    } else if (is_word(scanner, type) && own.base >= FIRST_NODE) {
        /* Callers do not store the numbers that they pass. */
        store_pointer(scanner, own, load_pointer(scanner, argument, NULL), NULL);
        store_pointer(scanner, own, ANYWHERE, NULL);
    } else {
        use_as_number(scanner, CONSTRAINT_LOAD, argument, bytes);
        use_as_number(scanner, CONSTRAINT_STORE, own, ANY_BYTES);
    }
    if (leads_to_untyped(type))
        add_flags(scanner, scanner->owner, NODE_HELPER);
    if (is_exported(scanner->tree->cursor) && own.base >= FIRST_NODE)
        mind_other_bodies(scanner, own.base, own.is_variable);
}

void define_function(Scanner *scanner, CXCursor function)
{
    NodeId own = scanner->owner;
    Location argument = first_argument(own);
    for (int i = 0; i < clang.Cursor_getNumArguments(function); i++) {
        CXCursor parameter = clang.Cursor_getArgument(function, (unsigned)i);
        define_parameter(scanner, parameter, argument);
        skip_argument(scanner, &argument, declared_type(parameter));
    }
    argument.why = "it is passed as one of a variable number of arguments";
    if (declared_type(function).kind == CXType_FunctionProto &&
        clang.isFunctionTypeVariadic(declared_type(function)) && define_rest(scanner, argument) &&
        is_exported(function))
        mind_other_bodies(scanner, scanner->rest, false);
    CXType result = clang.getCanonicalType(clang.getResultType(declared_type(function)));
    if (result.kind == CXType_Pointer && type_bytes(pointee_type(result)) <= 1)
        add_flags(scanner, own, NODE_HELPER);
    add_flags(scanner, own, NODE_DEFINED);
    if (is_called_by_system(scanner, function)) {
        add_flags(scanner, own, NODE_ROOT);
        add_escape(scanner, own, "the C library may call it", NULL);
    }
    if (looks_like_handler(function, cursor_name(function, &scanner->arena)))
        add_flags(scanner, own, NODE_HANDLER);
    if (scanner->pragmas.moves_code || scanner->pragmas.is_unknown)
        add_flags(scanner, own, NODE_PLACED | NODE_EXPOSED);
    if (is_exported_inline(function) || scanner->pragmas.is_unknown)
        add_flags(scanner, own, NODE_REPLACED);
}

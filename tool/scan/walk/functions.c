#include "tool/scan/walk/functions.h"

#include "tool/scan/attributes.h"
#include "tool/scan/walk/keys.h"
#include "tool/scan/walk/symbols.h"

#include <string.h>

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

/* The functions that gcc and clang know, and may call in place of others or of plain code. */
static const char compiler_calls[] =
    "abort aligned_alloc bcmp bcopy bzero calloc fiprintf fprintf fputc fputc_unlocked fputs "
    "fputs_unlocked free frexp frexpf frexpl fwrite fwrite_unlocked index iprintf main malloc "
    "mcount "
    "memccpy memchr memcmp memcpy memmove mempcpy memrchr memset modf modff modfl printf putc "
    "putchar putchar_unlocked puts puts_unlocked raise realloc rindex sincos sincosf sincosl "
    "siprintf "
    "snprintf sprintf stpcpy stpncpy strcat strchr strcmp strcpy strcspn strdup strlcat strlcpy "
    "strlen strncat strncmp strncpy strnlen strpbrk strrchr strspn strstr strtol strtoul vfprintf "
    "vprintf vsnprintf vsprintf wcslen";

static NodeId function_node(Scanner *scanner, Role role, CXCursor function)
{
    Key key = key_of(scanner, role, function);
    return find_node(scanner, key) ? find_node(scanner, key) : add_keyed_node(scanner, key, 0, 0);
}

NodeId parameter_node(Scanner *scanner, CXCursor function, unsigned position, CXType type)
{
    Key key = key_of(scanner, ROLE_PARAMETER, function);
    key.position = position;
    if (find_node(scanner, key))
        return find_node(scanner, key);
    NodeId node = add_keyed_node(scanner, key, NODE_PARAMETER | (key.name ? NODE_EXPORTED : 0),
                                 element_hash(type, &scanner->arena));
    add_exposure(scanner, function_node(scanner, ROLE_BODY, function), node);
    return node;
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

/* The compiler and the C library call functions by such names. */
static bool is_called_by_system(Scanner *scanner, CXCursor function)
{
    const char *name = cursor_name(function, &scanner->arena);
    return is_in_system_header(scanner, clang.getCanonicalCursor(function)) ||

           is_listed(compiler_calls, name, strlen(name));
}

NodeId callers_node(Scanner *scanner, CXCursor function)
{
    NodeId node = find_node(scanner, key_of(scanner, ROLE_CALLERS, function));
    if (node)
        return node;
    node = function_node(scanner, ROLE_CALLERS, function);
    add_exposure(scanner, symbol_node(scanner, function), node);
    add_exposure(scanner, function_node(scanner, ROLE_BODY, function), node);
    if (is_called_by_system(scanner, function) ||
        !(is_exported(function) || has_own_body(scanner, function)))
        add_flags(scanner, node, NODE_EXPOSED);
    if (is_exported(function))
        add_flags(scanner, node, NODE_FUNCTION);
    return node;
}

void declare_function(Scanner *scanner, CXCursor function)
{
    NodeId body = function_node(scanner, ROLE_BODY, function),
           symbol = symbol_node(scanner, function);
    add_name(scanner, body, function);
    if (has_only_attributes(scanner->code, function, HARMLESS_ATTRIBUTES))
        return;
    /* Where its body is replaced or weak, it is still used only if it is named. */
    if (!has_only_attributes(scanner->code, function, HARMLESS_ATTRIBUTES " weak"))
        add_flags(scanner, symbol, NODE_EXPOSED);
    if (!has_only_attributes(scanner->code, function, HARMLESS_ATTRIBUTES " " ENTRY_ATTRIBUTES))
        add_flags(scanner, body, NODE_EXPOSED);
    if (has_attribute(scanner->code, function, "section"))
        add_flags(scanner, symbol, NODE_PLACED);
}

void pass_type(Scanner *scanner, CXCursor function, CXType type)
{
    NodeId callers = callers_node(scanner, function),
           passed = type_is_address(type) ? NO_POINTER : type_node(scanner, type);
    if (passed >= FIRST_NODE)
        PUSH(scanner->summary->exposures, (Exposure){callers, passed, scanner->owner});
}

void expose_function(Scanner *scanner, CXCursor function)
{
    add_mark(scanner, callers_node(scanner, function), NODE_EXPOSED);
}

void distrust_function(Scanner *scanner, CXCursor function)
{
    add_flags(scanner, function_node(scanner, ROLE_BODY, function), NODE_EXPOSED);
}

static NodeId registers_node(Scanner *scanner, CXCursor function)
{
    Key key = private_key(scanner, ROLE_NONE, clang.getCanonicalCursor(function));
    if (find_node(scanner, key))
        return find_node(scanner, key);
    NodeId node = add_keyed_node(scanner, key, 0, 0);
    add_exposure(scanner, node, function_node(scanner, ROLE_BODY, function));
    return node;
}

void note_register_access(Scanner *scanner)
{
    if (scanner->tree->kind == CXCursor_FunctionDecl)
        add_flags(scanner, registers_node(scanner, scanner->tree->cursor), NODE_EXPOSED);
}

void inherit_register_access(Scanner *scanner, CXCursor callee)
{
    if (scanner->tree->kind != CXCursor_FunctionDecl || !clang.Cursor_isFunctionInlined(callee))
        return;
    NodeId inner = registers_node(scanner, callee);
    add_exposure(scanner, inner, registers_node(scanner, scanner->tree->cursor));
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
    /* An unseen caller makes the parameter foreign, but learns nothing from it. */
    NodeId argument = add_temporary(scanner, type);
    add_exposure(scanner, callers, argument);
    PUSH(scanner->summary->flows, (Flow){argument, node, NO_SHIFT, .owner = scanner->owner});
}

static bool looks_like_handler(CXCursor function, const char *name)
{
    static const char *const signs[] = {"handler", "callback", "hook", "interrupt",
                                        "irq",     "isr",      "main", "vect"};
    bool has_sign = false;
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        has_sign |= strcasestr(name, signs[i]) != NULL;
    return has_sign && is_exported(function) && clang.Cursor_getNumArguments(function) == 0;
}

static unsigned entry_flags(Scanner *scanner, CXCursor function)
{
    const char *name = cursor_name(function, &scanner->arena);
    return (is_called_by_system(scanner, function) ? NODE_ROOT : 0) |
           (strcmp(name, "main") == 0 ? NODE_MAIN : 0) |
           (is_exported(function) && name[0] == '_' ? NODE_RESERVED : 0) |
           (looks_like_handler(function, name) ? NODE_HANDLER : 0);
}

void define_function(Scanner *scanner, CXCursor function)
{
    for (int i = 0; i < clang.Cursor_getNumArguments(function); i++)
        define_parameter(scanner, function, (unsigned)i);
    NodeId callers = callers_node(scanner, function);
    scanner->result = result_node(scanner, function);
    add_flags(scanner, scanner->result, NODE_DEFINED);
    add_flags(scanner, callers, NODE_DEFINED);

    add_exposure(scanner, callers, scanner->result);
    pass_type(scanner, function, result_type(function));
    add_flags(scanner, scanner->owner, entry_flags(scanner, function));
    if (scanner->pragmas.moves_code || scanner->pragmas.is_unknown)
        add_flags(scanner, scanner->owner, NODE_PLACED | NODE_EXPOSED);
    if (is_replaceable(scanner, function) || scanner->pragmas.is_unknown)
        distrust_function(scanner, function);
}

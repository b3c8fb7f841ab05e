#include "tool/scan/walk/calls.h"

#include "tool/scan/attributes.h"
#include "tool/scan/walk/expressions.h"
#include "tool/scan/walk/functions.h"
#include "tool/scan/walk/ranges.h"
#include "tool/scan/walk/symbols.h"

#include <string.h>

/* One letter for each argument:
 *   r  read, as many bytes as the third argument says     s  read as a string
 *   a  read, any amount                                   f  a printf format, with what follows
 *   w  written                                            z  overwritten or freed, never copied
 *   -  anything else
 * A capital means that the result points into it. */
static const struct {
    const char *names, *arguments;
} library[] = {
    {"memcpy memmove", "wr-"},
    {"memcmp bcmp", "rr-"},
    {"memchr memrchr", "R--"},
    {"memset bzero free", "z--"},
    {"strlen strnlen strdup strndup atoi atol atoll atof puts fputs perror", "s-"},
    {"strcmp strncmp strcasecmp strncasecmp strcoll strspn strcspn", "ss-"},
    {"strcpy strncpy strcat strncat strlcpy strlcat stpcpy", "ws-"},
    {"strchr strrchr", "S-"},
    {"strstr strpbrk", "Ss"},
    {"fwrite prefetch", "a---"},
    {"printf", "f"},
    {"fprintf", "-f"},
    {"sprintf", "wf"},
    {"snprintf", "w-f"},
};

/* Their declarations say nothing of the types that a call really has. */
static const char *const built_in_prefixes[] = {"__builtin_", "__sync_", "__atomic_", "__c11_"};

static CXCursor callee_of(Syntax *call)
{
    Syntax *name = call->kind == CXCursor_CallExpr && call->first ? unwrapped(call->first) : NULL;
    bool is_name = name && name->kind == CXCursor_DeclRefExpr;
    return is_name ? clang.getCursorReferenced(name->cursor) : clang.getNullCursor();
}

/* "" unless the function can only be the C library's. avr-libc adds _P for flash. */
static Spelling library_name(Scanner *scanner, CXCursor function)
{
    if (function.kind != CXCursor_FunctionDecl || has_own_body(scanner, function))
        return (Spelling){"", 0};
    const char *name = cursor_name(function, &scanner->arena);
    if (starts_with(name, "__builtin_"))
        name += strlen("__builtin_");
    else if (!is_in_system_header(scanner, clang.getCanonicalCursor(function)) &&
             !is_in_system_header(scanner, function))
        name = "";
    return (Spelling){name, strlen(name) - (ends_with(name, "_P") ? 2 : 0)};
}

bool is_fresh_memory(Scanner *scanner, Syntax *expression)
{
    return spelling_in(library_name(scanner, callee_of(unwrapped(expression))), "malloc calloc");
}

/* Whether the format is a literal that prints every pointer after it with %s. */
static bool prints_only_strings(Scanner *scanner, Syntax *format)
{
    if (unwrapped(format)->kind != CXCursor_StringLiteral)
        return false;
    const char *at = cursor_name(unwrapped(format)->cursor, &scanner->arena);
    for (Syntax *argument = format->next; argument; argument = argument->next) {
        while ((at = strchr(at, '%')) && at[1] == '%')
            at += 2;
        if (!at)
            return false;
        const char *conversion = at + 1 + strspn(at + 1, "-+ #0123456789.*hlLjzt");
        for (; at < conversion && argument; at++)
            argument = *at == '*' ? argument->next : argument;
        if (!argument || *conversion == '$' ||
            (type_is_address(syntax_type(argument)) && *conversion != 's'))
            return false;
    }
    return true;
}

static Interval bytes_read(Scanner *scanner, const Syntax *call, char role)
{
    Syntax *second = call->first->next->next;
    if (role == 's')
        return NO_SHIFT;
    if (role == 'a' || !second || !second->next)
        return UNBOUNDED;
    Interval size = range_of(scanner, second->next);
    return interval_is_bounded(size) ? (Interval){0, GREATER(size.high - 1, 0)} : UNBOUNDED;
}

static NodeId walk_library_argument(Scanner *scanner, Syntax *argument, char role, const char *name)
{
    const char *why = arena_printf(&scanner->arena, "it is passed to %s", name);
    if (role == '-') {
        walk_leaked(scanner, argument, why);
        return NO_POINTER;
    }
    /* The conversion to void * is left out: the library assumes no alignment. */
    Syntax *plain = is_implicit_cast(argument) ? argument->first : argument;
    NodeId value = value_of(scanner, plain);
    if (role != 'z')
        expose_type(scanner, syntax_type(plain));
    if (role == 'w' || role == 'z')
        add_access(scanner, value, USE_WRITE, UNBOUNDED,
                   arena_printf(&scanner->arena, "it is written by %s", name), argument);
    else
        add_access(scanner, value, role == 's' ? USE_STRING : USE_MEMORY,
                   bytes_read(scanner, argument->parent, role), why, argument);
    return value;
}

static bool is_discarded(const Syntax *call)
{
    const Syntax *consumer = consumer_of(call);
    if (consumer->kind == CXCursor_CStyleCastExpr)
        return syntax_type(consumer).kind == CXType_Void;
    return consumer->kind == CXCursor_IfStmt || consumer->kind == CXCursor_CaseStmt ||
           (consumer->kind == CXCursor_CompoundStmt && consumer->parent->kind != CXCursor_StmtExpr);
}

/* Firmware often has a puts or memcpy of its own; in a whole program, that body counts too. */
static void pass_to_own_version(Scanner *scanner, Syntax *argument, unsigned position, NodeId value)
{
    CXCursor function = callee_of(argument->parent);
    if (value < FIRST_NODE || (int)position >= clang.getNumArgTypes(clang.getCursorType(function)))
        return;
    NodeId parameter = parameter_node(scanner, function, position, syntax_type(argument));
    add_flow(scanner, value, parameter, NO_SHIFT, argument);
    LAST(scanner->summary->flows).is_to_library = true;
}

static NodeId value_of_library_call(Scanner *scanner, Syntax *call, const char *roles,
                                    const char *name)
{
    NodeId result = type_is_address(syntax_type(call)) ? ANYWHERE : NO_POINTER;
    char rest = '-';
    unsigned position = 0;
    for (Syntax *argument = call->first->next; argument; argument = argument->next) {
        char role = (char)(*roles ? *roles++ : rest);
        if (role == 'f' && prints_only_strings(scanner, argument))
            rest = 's';
        if (role == 'z' && !is_discarded(call))
            role = 'w';
        bool is_returned = role == 'R' || role == 'S';
        NodeId value =
            walk_library_argument(scanner, argument, (char)(role == 'f' ? 's' : role | 32), name);
        if (role != 'z')
            pass_to_own_version(scanner, argument, position, value);
        position++;
        if (is_returned) {
            result = add_temporary(scanner, syntax_type(call));
            add_flow(scanner, value, result, UNBOUNDED, argument);
            add_access(scanner, value, USE_UNCONST, NO_SHIFT, "its const is cast away", argument);
        }
    }
    return result;
}

static NodeId value_of_unknown_call(Scanner *scanner, Syntax *call, const char *why)
{
    for (Syntax *argument = call->first->next; argument; argument = argument->next)
        walk_leaked(scanner, argument, why);
    return unknown_value(scanner, call);
}

/* Whether the body is among the other files is known only when all are linked. */
static NodeId value_of_direct_call(Scanner *scanner, Syntax *call, CXCursor function,
                                   const char *why)
{
    int declared = clang.getNumArgTypes(clang.getCursorType(function)), position = 0;
    for (Syntax *argument = call->first->next; argument; argument = argument->next, position++) {
        CXType type = syntax_type(argument);
        if (position >= declared || type_is_union(type) ||
            !(type_is_address(type) || type_is_no_pointer(type))) {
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
    return result_node(scanner, function);
}

NodeId value_of_call(Scanner *scanner, Syntax *call)
{
    CXCursor function = callee_of(call);
    if (function.kind != CXCursor_FunctionDecl) {
        value_of(scanner, call->first);
        return value_of_unknown_call(scanner, call, "it is passed through a function pointer");
    }
    scanner->is_explained[cursor_token(scanner->code, unwrapped(call->first)->cursor)] = true;
    const char *name = cursor_name(function, &scanner->arena);
    Spelling standard = library_name(scanner, function);
    for (size_t i = 0; standard.size && i < COUNT_OF(library); i++)
        if (spelling_in(standard, library[i].names))
            return value_of_library_call(scanner, call, library[i].arguments, name);
    if (is_listed("__builtin_apply_args __builtin_frame_address __builtin_dwarf_cfa", name,
                  strlen(name)))
        note_register_access(scanner);
    if (starts_with_any(name, built_in_prefixes, COUNT_OF(built_in_prefixes))) {
        walk_unknown(scanner, call);
        return unknown_value(scanner, call);
    }
    const char *why = arena_printf(&scanner->arena, "it is passed to %s", name);
    inherit_register_access(scanner, function);
    bool has_prototype = declared_type(function).kind == CXType_FunctionProto;
    if (has_prototype && !has_attribute(scanner->code, function, "asm alias weakref ifunc"))
        return value_of_direct_call(scanner, call, function, why);
    expose_function(scanner, function);
    return value_of_unknown_call(scanner, call, why);
}

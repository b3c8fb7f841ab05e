#include "tool/scan/walk/library.h"

#include "tool/scan/attributes.h"
#include "tool/scan/walk/expressions.h"
#include "tool/scan/walk/functions.h"
#include "tool/scan/walk/holders.h"
#include "tool/scan/walk/ranges.h"
#include "tool/scan/walk/records.h"

#include <ctype.h>
#include <string.h>

/* One letter for each argument:
 *   r  read, as many bytes as the third argument says     s  read as a string
 *   a  read, any amount                                   f  a printf format, with what follows
 *   w  written                                            z  filled with one byte, or freed
 *   d  the destination of a copy                          c  its source
 *   p  printed as an address                              -  anything else
 * A capital means that the result points into it. */
static const struct {
    const char *names, *arguments;
} library[] = {
    {"memcpy memmove", "Dc-"},
    {"memcmp bcmp", "rr-"},
    {"memchr memrchr", "R--"},
    {"memset", "Z--"},
    {"bzero free", "z-"},
    {"realloc", "Z-"},
    {"malloc calloc", "--"},
    {"strlen strnlen strdup strndup atoi atol atoll atof puts fputs perror", "s-"},
    {"strcmp strncmp strcasecmp strncasecmp strcoll strspn strcspn", "ss-"},
    {"strcpy strncpy strcat strncat stpcpy", "Ws-"},
    {"strlcpy strlcat", "ws-"},
    {"strchr strrchr", "S-"},
    {"strstr strpbrk", "Ss"},
    {"fwrite prefetch", "a---"},
    {"printf", "f"},
    {"fprintf", "-f"},
    {"sprintf", "wf"},
    {"snprintf", "w-f"},
};

typedef struct {
    Scanner *scanner;
    Syntax *call;
    CXCursor function;
    const char *name;
    Interval size; /* of the third argument */
    NodeId copy, result;
} LibraryCall;

/* "" unless the function can only be the C library's. avr-libc adds _P for flash. */
static Spelling library_name(Scanner *scanner, CXCursor function)
{
    if (has_own_body(scanner, function))
        return (Spelling){"", 0};
    const char *name = cursor_name(function, &scanner->arena);
    if (starts_with(name, "__builtin_"))
        name += strlen("__builtin_");
    else if (!is_in_system_header(scanner, clang.getCanonicalCursor(function)) &&
             !is_in_system_header(scanner, function))
        name = "";
    return (Spelling){name, strlen(name) - (ends_with(name, "_P") ? 2 : 0)};
}

bool is_library_function(Scanner *scanner, CXCursor function)
{
    return library_name(scanner, function).size > 0;
}

Allocation allocation_of(Scanner *scanner, CXCursor function)
{
    Spelling name = library_name(scanner, function);
    if (spelling_is(name, "realloc"))
        return ALLOCATES_AGAIN;
    if (spelling_is(name, "free"))
        return ALLOCATES_FREES;
    CXType result = clang.getCanonicalType(clang.getResultType(declared_type(function)));
    bool is_declared_so = result.kind == CXType_Pointer &&
                          pointee_type(result).kind == CXType_Void &&
                          has_attribute(scanner->code, function, "malloc");
    return is_declared_so || spelling_in(name, "malloc calloc") ? ALLOCATES_FRESH : ALLOCATES_NOT;
}

NodeId fresh_memory(Scanner *scanner, const Syntax *call)
{
    NodeId memory = add_temporary(scanner, syntax_type(call));
    add_flags(scanner, memory, NODE_OTHER);
    add_origin(scanner, memory, memory, 0, NO_POINTER);
    return memory;
}

/* The letters for the arguments after a printf format; none unless it is a literal. */
static const char *roles_after_format(Scanner *scanner, Syntax *format)
{
    if (unwrapped(format)->kind != CXCursor_StringLiteral)
        return "";
    Text roles = {0};
    for (const char *at = cursor_name(unwrapped(format)->cursor, &scanner->arena);
         (at = strchr(at, '%')) && at[1]; at++) {
        if (*++at == '%')
            continue;
        for (; *at && strchr("-+ #0123456789.*hlLjzt", *at); at++)
            text_add(&roles, *at == '*' ? "-" : "");
        if (!*at || *at == '$' || *at == 'm') {
            roles.count = 0;
            break;
        }
        text_add(&roles, *at == 's' ? "s" : *at == 'p' ? "p" : "-");
    }
    return text_finish(&roles, &scanner->arena);
}

static uint32_t most_bytes(const LibraryCall *call)
{
    return interval_is_bounded(call->size) ? (uint32_t)GREATER(call->size.high, 1) : ANY_BYTES;
}

/* A copy that starts at a member array and is longer goes on to the members after it. */
static bool overruns_member(const LibraryCall *call, Syntax *argument)
{
    Syntax *start = uncast(argument);
    start = is_unary(start, CXUnaryOperator_AddrOf) ? unwrapped(start->first) : start;
    start = start->kind == CXCursor_ArraySubscriptExpr ? unwrapped(start->first) : start;
    return start->kind == CXCursor_MemberRefExpr && type_is_array(syntax_type(start)) &&
           call->size.low > (int64_t)type_bytes(syntax_type(start));
}

/* Two things of one struct type need no more than that view. Anything else may be anything. */
static void add_to_copy(LibraryCall *call, const Syntax *argument, NodeId value)
{
    Scanner *scanner = call->scanner;
    CXType pointee = pointee_type(syntax_type(argument));
    PointerStep step =
        step_by(scanner, pointee, most_bytes(call) <= type_bytes(pointee) ? NO_SHIFT : UNBOUNDED);
    Syntax *first = call->call->first->next;
    bool are_alike =
        step.view && first->next &&
        step.view ==
            type_node(scanner,
                      pointee_type(syntax_type(unwrapped(
                          argument == first || argument->parent == first ? first->next : first))));
    note_struct_copy(scanner, value);
    if (are_alike) {
        add_dereference(scanner, value, step);
        return;
    }
    if (!call->copy) {
        call->copy = add_node(scanner, (Node){.flags = NODE_COPY});
        PUSH(scanner->summary->copies,
             (Copy){call->copy, scanner->owner, most_bytes(call), site_of(scanner, call->call)});
    }
    add_flow(scanner, value, call->copy, NO_SHIFT, argument);
}

static NodeId walk_argument(LibraryCall *call, Syntax *argument, char role)
{
    Scanner *scanner = call->scanner;
    const char *why = arena_printf(&scanner->arena, "it is %s %s",
                                   strchr("dwz", role) ? "written by" : "passed to", call->name);
    if (role == '-' || !type_is_address(syntax_type(argument))) {
        walk_leaked(scanner, argument, why);
        return NO_POINTER;
    }
    /* The conversion to void * is left out: the library assumes no alignment. */
    Syntax *plain = is_implicit_cast(argument) && type_is_address(syntax_type(argument->first))
                        ? argument->first
                        : argument;
    NodeId value = value_of(scanner, plain);
    uint32_t bytes = strchr("rc", role) ? most_bytes(call) : ANY_BYTES;
    if (overruns_member(call, plain))
        add_dereference(scanner, value, (PointerStep){.offset = -1, .bytes = ANY_BYTES});
    if (strchr("cd", role))
        add_to_copy(call, plain, value);
    else if (!strchr("pz", role))
        add_dereference(scanner, value, (PointerStep){.bytes = bytes});
    UseKind kind = strchr("dwz", role) ? USE_WRITE
                   : role == 'p'       ? USE_PRINT
                   : role == 's'       ? USE_STRING
                                       : USE_MEMORY;
    add_access(scanner, value, kind,
               role == 's'          ? NO_SHIFT
               : bytes == ANY_BYTES ? UNBOUNDED
                                    : (Interval){0, bytes - 1},
               why, argument);
    return value;
}

/* Firmware often has a puts or memcpy of its own; in a whole program, that body counts too. */
static void pass_to_own_version(const LibraryCall *call, Syntax *argument, unsigned position,
                                NodeId value)
{
    Scanner *scanner = call->scanner;
    if (value < FIRST_NODE ||
        (int)position >= clang.getNumArgTypes(clang.getCursorType(call->function)))
        return;
    add_flow(scanner, value,
             parameter_node(scanner, call->function, position, syntax_type(argument)), NO_SHIFT,
             argument);
    LAST(scanner->summary->flows).is_to_library = true;
}

static void add_to_result(LibraryCall *call, Syntax *argument, char role, NodeId value)
{
    Scanner *scanner = call->scanner;
    if (call->result < FIRST_NODE)
        call->result = add_temporary(scanner, syntax_type(call->call));
    add_moving_flow(scanner, value, call->result, UNBOUNDED,
                    (PointerStep){.stride = !strchr("DZ", role)}, argument);
    if (strchr("RS", role))
        add_access(scanner, value, USE_UNCONST, NO_SHIFT, "its const is cast away", argument);
}

static NodeId walk_arguments(LibraryCall *call, const char *roles)
{
    Scanner *scanner = call->scanner;
    Allocation allocation = allocation_of(scanner, call->function);
    Syntax *first = call->call->first->next;
    call->size = first && first->next && first->next->next ? range_of(scanner, first->next->next)
                                                           : UNBOUNDED;
    call->result = allocation == ALLOCATES_FRESH || allocation == ALLOCATES_AGAIN
                       ? fresh_memory(scanner, call->call)
                       : NO_POINTER;
    unsigned position = 0;
    for (Syntax *argument = first; argument; argument = argument->next, position++) {
        char given = (char)(*roles ? *roles++ : '-'),
             role = (char)(given == 'f' ? 's' : tolower(given));
        if (given == 'f')
            roles = roles_after_format(scanner, argument);
        NodeId value = walk_argument(call, argument, role);
        if (role != 'z')
            pass_to_own_version(call, argument, position, value);
        if (isupper(given))
            add_to_result(call, argument, given, value);
    }
    return call->result;
}

bool walk_library_call(Scanner *scanner, Syntax *call, CXCursor function, NodeId *result)
{
    Spelling name = library_name(scanner, function);
    for (size_t i = 0; name.size && i < COUNT_OF(library); i++) {
        if (spelling_in(name, library[i].names)) {
            *result = walk_arguments(&(LibraryCall){scanner, call, function,
                                                    .name = cursor_name(function, &scanner->arena)},
                                     library[i].arguments);
            return true;
        }
    }
    return false;
}

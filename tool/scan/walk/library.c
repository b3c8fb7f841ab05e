#include "tool/scan/walk/library.h"

#include "tool/scan/walk/expressions.h"
#include "tool/scan/walk/functions.h"
#include "tool/scan/walk/ranges.h"
#include "tool/scan/walk/symbols.h"

#include <ctype.h>
#include <string.h>

/* One letter for each argument:
 *   r  read, as many bytes as the third argument says     s  read as a string
 *   a  read, any amount                                   f  a printf format, with what follows
 *   w  written                                            z  filled with one byte, or freed
 *   d  the destination of a copy                          c  its source
 *   -  anything else, which escapes; also %p, since scanf can read that back
 * A capital means that the result points into it. A `+` at the end means that it may be a new
 * block. A `>` means that the library may hand what it reads to the driver of a stream. */
static const struct {
    const char *names, *arguments;
} library[] = {
    {"memcpy memmove", "Dc-"},
    {"memcmp bcmp", "rr-"},
    {"memchr memrchr", "R--"},
    {"memset", "Z--"},
    {"bzero free", "z-"},
    {"realloc", "Z-+"},
    {"malloc calloc aligned_alloc", "--+"},
    {"strlen strnlen strdup strndup atoi atol atoll atof", "s-"},
    {"puts fputs perror", "s->"},
    {"strcmp strncmp strcasecmp strncasecmp strcoll strspn strcspn", "ss-"},
    {"strcpy strncpy strcat strncat stpcpy", "Ws-"},
    {"strlcpy strlcat", "ws-"},
    {"strchr strrchr", "S-"},
    {"strstr strpbrk", "Ss"},
    {"prefetch", "a--"},
    {"fwrite", "r--->"},
    {"printf", "f>"},
    {"fprintf", "-f>"},
    {"sprintf", "wf"},
    {"snprintf", "w-f"},
};

typedef struct {
    Scanner *scanner;
    Syntax *call;
    CXCursor function;
    const char *name;
    const char *roles;
    uint32_t most_bytes, exact_bytes; /* by the third argument, or else ANY_BYTES */
    NodeId destination, result;
    NodeId frame; /* of the program's own version */
    Location slot;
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

/* NULL if the function is not known. */
static const char *roles_of(Scanner *scanner, CXCursor function)
{
    Spelling name = library_name(scanner, function);
    for (size_t i = 0; name.size && i < COUNT_OF(library); i++)
        if (spelling_in(name, library[i].names))
            return library[i].arguments;
    return NULL;
}

static NodeId add_block(Scanner *scanner)
{
    return add_node(scanner, (Node){.flags = NODE_LOCAL | NODE_OBJECT});
}

NodeId allocator_node(Scanner *scanner, CXCursor function)
{
    const char *roles = roles_of(scanner, function);
    if (!roles || !(strchr(roles, '+') || spelling_is(library_name(scanner, function), "free")))
        return NO_POINTER;
    NodeId caller = scanner->owner;
    NodeId own = scanner->owner =
        add_node(scanner, (Node){.flags = NODE_OBJECT | NODE_FUNCTION | NODE_HELPER});
    PUSH(scanner->summary->references, (Reference){caller, own});
    CXType type = declared_type(function),
           result = clang.getCanonicalType(clang.getResultType(type));
    NodeId old = *roles == '-' ? NO_POINTER
                               : load(scanner, first_argument(own),
                                      clang.getCanonicalType(clang.getArgType(type, 0)), NULL);
    add_use(scanner, (Use){old, USE_WRITE, .bytes = UNBOUNDED}, "it is freed", scanner->at);
    if (strchr(roles, '+')) {
        store(scanner, result_in(own), result, add_block(scanner), NULL);
        store(scanner, result_in(own), result, old, NULL);
    }
    scanner->owner = caller;
    return own;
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
        text_add(&roles, *at == 's' ? "s" : "-");
    }
    return text_finish(&roles, &scanner->arena);
}

/* Between pointers of one type, each element goes to an element. That holds for any length, and
 * keeps a move within an array from giving ever new offsets. */
static void add_copy(const LibraryCall *call, const Syntax *argument, NodeId source)
{
    Location to = {.base = call->destination}, from = {.base = source};
    CXType pointee = clang.getUnqualifiedType(pointee_type(syntax_type(argument)));
    CXType other = pointee_type(syntax_type(unwrapped(call->call->first->next)));
    uint32_t bytes = call->exact_bytes;
    if (bytes == ANY_BYTES && type_bytes(pointee) && type_holds_pointers(pointee) &&
        clang.equalTypes(pointee, clang.getUnqualifiedType(other))) {
        to.step = from.step = step_by(pointee, UNBOUNDED);
        bytes = bounded_type_bytes(pointee);
    }
    copy_memory(call->scanner, to, from, bytes, call->call);
}

static NodeId walk_argument(LibraryCall *call, Syntax *argument, char role)
{
    Scanner *scanner = call->scanner;
    bool writes = strchr("dwz", role);
    const char *why = arena_printf(&scanner->arena, "it is %s %s",
                                   writes ? "written by" : "passed to", call->name);
    if (role == '-' || !type_is_address(syntax_type(argument))) {
        walk_leaked(scanner, argument, why);
        return NO_POINTER;
    }
    /* The conversion to void * is left out: it takes no const away. */
    Syntax *plain = is_implicit_cast(argument) && type_is_address(syntax_type(argument->first))
                        ? argument->first
                        : argument;
    NodeId value = value_of(scanner, plain);
    bool is_counted = strchr("rc", role);
    if (role == 'd')
        call->destination = value;
    else if (role == 'c')
        add_copy(call, plain, value);
    else if (role != 'z')
        use_as_number(scanner, writes ? CONSTRAINT_STORE : CONSTRAINT_LOAD,
                      (Location){.base = value}, is_counted ? call->exact_bytes : ANY_BYTES);
    Use use = {value, writes ? USE_WRITE : USE_MEMORY, role == 's' ? NO_SHIFT : UNBOUNDED,
               .ends_at_nul = role == 's', .reaches_driver = strchr(call->roles, '>')};
    if (is_counted && call->most_bytes != ANY_BYTES)
        use.bytes = (Interval){0, call->most_bytes - 1};
    add_use(scanner, use, why, argument);
    return value;
}

/* Firmware often has a puts or memcpy of its own; in a whole program, that body counts too. */
static void pass_to_own_version(LibraryCall *call, Syntax *argument, NodeId value)
{
    Scanner *scanner = call->scanner;
    if (value < FIRST_NODE)
        return;
    if (!call->frame) {
        call->slot.base = call->frame = add_temporary(scanner);
        add_constraint(scanner,
                       (Constraint){CONSTRAINT_CALL, symbol_node(scanner, call->function),
                                    call->frame, .when = IF_PROVIDED},
                       NULL);
    }
    store(scanner, call->slot, syntax_type(argument), value, argument);
}

static void add_to_result(LibraryCall *call, Syntax *argument, char role, NodeId value)
{
    Scanner *scanner = call->scanner;
    bool moves = !strchr("DZ", role);
    if (value >= ELSEWHERE)
        add_constraint(scanner,
                       (Constraint){CONSTRAINT_MOVE,
                                    value,
                                    call->result,
                                    {{0, moves}, .unit = moves},
                                    .range = UNBOUNDED},
                       argument);
    if (strchr("RS", role))
        add_use(scanner, (Use){value, .kind = USE_REPROGRAM}, "its const is cast away", argument);
}

static void walk_arguments(LibraryCall *call)
{
    Scanner *scanner = call->scanner;
    const char *roles = call->roles;
    int declared = clang.getNumArgTypes(clang.getCursorType(call->function));
    for (Syntax *argument = call->call->first->next; argument; argument = argument->next) {
        char given = (char)(isalpha(*roles) || *roles == '-' ? *roles++ : '-'),
             role = (char)(given == 'f' ? 's' : tolower(given));
        if (given == 'f')
            roles = roles_after_format(scanner, argument);
        NodeId value = walk_argument(call, argument, role);
        if (declared-- > 0)
            pass_to_own_version(call, argument, value);
        skip_argument(scanner, &call->slot, syntax_type(argument));
        if (isupper(given))
            add_to_result(call, argument, given, value);
    }
}

bool walk_library_call(Scanner *scanner, Syntax *call, CXCursor function, NodeId *result)
{
    const char *roles = roles_of(scanner, function);
    if (!roles)
        return false;
    Syntax *first = call->first->next;
    Interval size = first && first->next && first->next->next ? range_of(scanner, first->next->next)
                                                              : UNBOUNDED;
    if (spelling_is(library_name(scanner, function), "fwrite") && first && first->next) {
        Interval each = range_of(scanner, first->next);
        size = each.low == each.high ? interval_scale(size, each.low) : UNBOUNDED;
    }
    uint32_t most_bytes = interval_is_bounded(size) ? (uint32_t)GREATER(size.high, 1) : ANY_BYTES;
    *result = strpbrk(roles, "+DRSWZ") ? add_temporary(scanner) : NO_POINTER;
    if (strchr(roles, '+'))
        add_move(scanner, add_block(scanner), *result, call);
    LibraryCall state = {scanner,
                         call,
                         function,
                         cursor_name(function, &scanner->arena),
                         roles,
                         most_bytes,
                         size.low == size.high ? most_bytes : ANY_BYTES,
                         .result = *result,
                         .slot = first_argument(NO_POINTER)};
    state.slot.why = "it is passed to a function whose body is not known";
    walk_arguments(&state);
    return true;
}

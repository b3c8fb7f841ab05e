#include "tool/scan/walk/library.h"

#include "tool/scan/known_functions.h"
#include "tool/scan/runs.h"
#include "tool/scan/walk/expressions.h"
#include "tool/scan/walk/functions.h"
#include "tool/scan/walk/ranges.h"
#include "tool/scan/walk/symbols.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    Scanner *scanner;
    Syntax *call;
    CXCursor function;
    const char *name;
    LibraryFunction known;
    uint32_t most_bytes, exact_bytes; /* by the third argument, or else ANY_BYTES */
    uint32_t operands;                /* the arguments so far that it reads */
    NodeId destination, result;
    NodeId frame; /* of the program's own version */
    Location slot;
} LibraryCall;

static NodeId add_block(Scanner *scanner)
{
    return add_node(scanner, (Node){.flags = NODE_LOCAL | NODE_OBJECT});
}

/* A block from the program's own allocator lies in memory that it may reach in other ways. */
static NodeId own_block(Scanner *scanner, CXCursor function)
{
    NodeId frame = add_temporary(scanner);
    add_constraint(
        scanner,
        (Constraint){CONSTRAINT_CALL, symbol_node(scanner, function), frame, .when = IF_PROVIDED},
        NULL);
    return load(scanner, result_in(frame),
                clang.getCanonicalType(clang.getResultType(declared_type(function))), NULL);
}

NodeId allocator_node(Scanner *scanner, CXCursor function)
{
    LibraryFunction known = find_library_function(scanner, function);
    const char *roles = known.roles;
    if (!roles || !(strchr(roles, '+') || strcmp(known.symbol, "free") == 0))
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
        store(scanner, result_in(own), result, own_block(scanner, function), NULL);
    }
    scanner->owner = caller;
    return own;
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

static NodeId walk_argument(LibraryCall *call, Syntax *argument, char given)
{
    Scanner *scanner = call->scanner;
    char role = (char)(given == 'f' ? 's' : tolower(given));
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
    bool is_counted = strchr("rc", role), is_string = strchr("sn", role);
    if (role == 'd')
        call->destination = value;
    else if (role == 'c')
        add_copy(call, plain, value);
    else if (role != 'z')
        use_as_number(scanner, writes ? CONSTRAINT_STORE : CONSTRAINT_LOAD,
                      (Location){.base = value}, is_counted ? call->exact_bytes : ANY_BYTES);
    Use use = {value, writes ? USE_WRITE : USE_MEMORY, is_string ? NO_SHIFT : UNBOUNDED,
               .ends_at_nul = is_string, .reaches_driver = strchr(call->known.roles, '>')};
    if (is_counted && call->most_bytes != ANY_BYTES)
        use.bytes = (Interval){0, call->most_bytes - 1};
    if (is_counted || is_string)
        use.runs =
            list_runs(scanner, &(RunArgument){call->call, argument, &call->known, given,
                                              call->operands++, value, call->destination, use.bytes,
                                              role == 's' ? ANY_BYTES : call->most_bytes});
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
    const char *roles = call->known.roles;
    int declared = clang.getNumArgTypes(clang.getCursorType(call->function));
    for (Syntax *argument = call->call->first->next; argument; argument = argument->next) {
        char given = (char)(isalpha(*roles) || *roles == '-' ? *roles++ : '-');
        if (given == 'f')
            roles = roles_after_format(scanner, argument);
        NodeId value = walk_argument(call, argument, given);
        if (declared-- > 0)
            pass_to_own_version(call, argument, value);
        skip_argument(scanner, &call->slot, syntax_type(argument));
        if (isupper(given))
            add_to_result(call, argument, given, value);
    }
}

/* bsearch reads nothing itself, so a handle serves it as well as an address. It calls the
 * comparison with the key and an element, and gives one. */
static void walk_search(LibraryCall *call)
{
    Scanner *scanner = call->scanner;
    Syntax *key = call->call->first->next, *base = key->next, *size = base->next->next;
    Interval each = range_of(scanner, size);
    NodeId values[5], frame = add_temporary(scanner);
    Syntax *argument = key;
    for (size_t i = 0; i < COUNT_OF(values); i++, argument = argument->next) {
        values[i] = value_of(scanner, argument);
        if (type_is_address(syntax_type(argument)))
            pass_to_own_version(call, argument, values[i]);
        skip_argument(scanner, &call->slot, syntax_type(argument));
    }
    uint64_t stride = each.low == each.high && each.low > 0 ? (uint64_t)each.low : 1;
    add_constraint(
        scanner,
        (Constraint){CONSTRAINT_MOVE,
                     GREATER(values[1], ELSEWHERE),
                     call->result,
                     {shift_add((Shift){0}, 0, stride), .unit = LEAVES_ARRAYS},
                     .range = UNBOUNDED,
                     .layout = layout_of_struct(pointee_type(syntax_type(unwrapped(base))))},
        base);
    add_constraint(
        scanner, (Constraint){CONSTRAINT_CALL, GREATER(values[4], ANYWHERE), frame, .when = ALWAYS},
        NULL);
    Location slot = first_argument(frame);
    slot.why = "it is passed to a comparison whose body is not known";
    store(scanner, slot, syntax_type(key), values[0], key);
    skip_argument(scanner, &slot, syntax_type(key));
    store(scanner, slot, syntax_type(base), values[1], base);
    store(scanner, slot, syntax_type(base), call->result, base);
    use_as_number(scanner, CONSTRAINT_LOAD, result_in(frame),
                  scanner->summary->target.model.int_bits / 8);
}

bool walk_library_call(Scanner *scanner, Syntax *call, CXCursor function, NodeId *result)
{
    LibraryFunction known = find_library_function(scanner, function);
    const char *roles = known.roles;
    bool searches = roles && *roles == '?';
    if (!roles || (searches && clang.Cursor_getNumArguments(call->cursor) != 5))
        return false;
    Syntax *first = call->first->next;
    Interval size = first && first->next && first->next->next ? range_of(scanner, first->next->next)
                                                              : UNBOUNDED;
    if (starts_with(known.symbol, "fwrite") && first && first->next) {
        Interval each = range_of(scanner, first->next);
        size = each.low == each.high ? interval_scale(size, each.low) : UNBOUNDED;
    }
    uint32_t most_bytes = interval_is_bounded(size) ? (uint32_t)GREATER(size.high, 1) : ANY_BYTES;
    *result = strpbrk(roles, "+?DRSWZ") ? add_temporary(scanner) : NO_POINTER;
    if (strchr(roles, '+')) {
        add_move(scanner, add_block(scanner), *result, call);
        add_move(scanner, own_block(scanner, function), *result, call);
    }
    LibraryCall state = {scanner,
                         call,
                         function,
                         cursor_name(function, &scanner->arena),
                         known,
                         most_bytes,
                         size.low == size.high ? most_bytes : ANY_BYTES,
                         .result = *result,
                         .slot = first_argument(NO_POINTER)};
    state.slot.why = "it is passed to a function whose body is not known";
    (searches ? walk_search : walk_arguments)(&state);
    return true;
}

#include "tool/scan/runs.h"

#include "core/support/hash.h"
#include "tool/scan/devices.h"
#include "tool/scan/walk/loads.h"
#include "tool/scan/walk/ranges.h"
#include "tool/scan/walk/read_types.h"

#include <string.h>

/* A struct with more scalars is read as an array of one of them. */
enum { MOST_STRUCT_LEAVES = 24, MOST_ELEMENT_BYTES = 1 << 14 };

/* What one step of a loop reads. */
typedef struct {
    Slice leaves;
    Name type;
    uint32_t bytes, struct_bytes;
    uint64_t element;
    bool is_typed;
} Item;

TokenRange run_tokens(const Preprocessed *code, const Syntax *argument)
{
    TokenRange tokens = syntax_tokens(code, argument);
    return (TokenRange){tokens.first, tokens.last + 1};
}

static bool is_multiple(Scanner *scanner, Syntax *size, uint32_t of)
{
    Interval range = range_of(scanner, size);
    Syntax *plain = unwrapped(size);
    return (range.low == range.high && range.low % of == 0) ||
           (is_binary(plain, CXBinaryOperator_Mul) && type_is_integer(syntax_type(plain)) &&
            type_bytes(syntax_type(plain)) == type_bytes(syntax_type(size)) &&
            (is_multiple(scanner, plain->first, of) || is_multiple(scanner, plain->last, of)));
}

static Run describe_run(Scanner *scanner, const RunArgument *given, RunKind kind, const Item *item)
{
    const LibraryFunction *function = given->function;
    return (Run){.kind = kind,
                 .function = intern(scanner, function->symbol),
                 .loop = function->loop,
                 .fortification = function->fortification,
                 .callee = cursor_token(scanner->code, unwrapped(given->call->first)->cursor),
                 .operand = kind == RUN_TEXT ? 0 : given->operand,
                 .destination = given->destination,
                 .most_bytes = given->most_bytes,
                 .item_bytes = item->bytes,
                 .is_typed = item->is_typed,
                 .copies_whole_items = given->role == 'c' && item->bytes > 1 &&
                                       given->argument->next &&
                                       is_multiple(scanner, given->argument->next, item->bytes)};
}

static Read start_read(Scanner *scanner, const RunArgument *given, RunKind kind, const Item *item)
{
    const Target *target = &scanner->summary->target;
    Read read = {.node = given->value,
                 .owner = scanner->owner,
                 .site = site_of(scanner, given->argument),
                 .bytes = given->bytes,
                 .element = item->element,
                 .element_bytes = item->bytes,
                 .tokens = run_tokens(scanner->code, given->argument),
                 .name_token = NO_TOKEN,
                 .top_level = scanner->top.first,
                 .terms = {(uint32_t)scanner->summary->terms.count, 1},
                 .leaves = item->leaves,
                 .type = item->type,
                 .struct_bytes = item->struct_bytes,
                 .needs_declared_type = item->leaves.count > 1,
                 .is_rewritable = true,
                 .is_from_progmem = given->function->reads_progmem,
                 .load_align = 1,
                 .parity = PARITY_UNKNOWN,
                 .is_in_loop = kind != RUN_TEXT || is_in_loop(given->call),
                 .run = describe_run(scanner, given, kind, item)};
    for (uint32_t i = 0; i < item->leaves.count; i++)
        read.avoids_float_unit |=
            scanner->summary->leaves.items[item->leaves.first + i].kind == CP_FLOAT &&
            target->machine.has_float_unit && !target->has_operating_system;
    PUSH(scanner->summary->terms,
         (Term){syntax_tokens(scanner->code, given->argument), TERM_POINTER, 1, false});
    return read;
}

static Item plain_item(Scanner *scanner, uint32_t bytes, CpKind kind)
{
    Summary *summary = scanner->summary;
    PUSH(summary->leaves, (Leaf){0, bytes * 8, kind});
    return (Item){{(uint32_t)summary->leaves.count - 1, 1},
                  intern(scanner, integer_type(&summary->target.model, bytes * 8, false)),
                  bytes,
                  .element = hash_number(bytes, kind)};
}

/* The largest member, and the largest of that. */
static CXType main_scalar(CXType type)
{
    type = innermost_type(type);
    if (type.kind != CXType_Record)
        return type;
    Cursors fields = {0};
    list_fields(type, &fields);
    CXType largest = {CXType_Invalid, {0}};
    EACH(field, fields)
        if (largest.kind == CXType_Invalid ||
            type_bytes(declared_type(*field)) > type_bytes(largest))
            largest = declared_type(*field);
    RELEASE(fields);
    return largest.kind == CXType_Invalid ? largest : main_scalar(largest);
}

/* A float is read as its bits, as a struct's members are: a register might change a NaN. */
static Item scalar_item(Scanner *scanner, CXType type)
{
    CpKind kind = CP_UNSIGNED;
    bool is_known = scalar_kind(type, &kind) || type.kind == CXType_Pointer;
    bool is_float = is_known && kind == CP_FLOAT;
    Item item = plain_item(scanner, is_known ? bounded_type_bytes(type) : 1,
                           is_float ? CP_FLOAT : CP_UNSIGNED);
    item.struct_bytes = is_float ? item.bytes : 0;
    item.element = is_known ? element_hash(type) : item.element;
    item.is_typed = true;
    return item;
}

/* Its type is a struct of integers with no padding, since a copy of the user's need not keep that.
 * It has no leaves if it is no struct, or too large. */
static Item struct_item(Scanner *scanner, CXType type)
{
    Summary *summary = scanner->summary;
    size_t known = summary->leaves.count;
    Read read = {0};
    if (type.kind == CXType_Record)
        describe_value(scanner, &(Place){.type = type}, &read);
    if (read.leaves.count < 2 || read.leaves.count > MOST_STRUCT_LEAVES) {
        summary->leaves.count = known;
        return (Item){0};
    }
    const char *name = arena_printf(&scanner->arena, ITEM_TYPE_PREFIX "%u", read.struct_bytes);
    return (Item){read.leaves,       intern(scanner, name), read.struct_bytes,
                  read.struct_bytes, element_hash(type),    true};
}

static void add_across(Scanner *scanner, const RunArgument *given, Item item)
{
    Read read = start_read(scanner, given, RUN_ACROSS, &item);
    read.shift.stride = item.bytes;
    PUSH(scanner->summary->runs, read);
}

/* The items are a member array of what the pointer points to. */
static void add_in_element(Scanner *scanner, const RunArgument *given, Item item)
{
    Summary *summary = scanner->summary;
    uint32_t count = (given->most_bytes + item.bytes - 1) / item.bytes;
    Read read = start_read(scanner, given, RUN_IN_ELEMENT, &item);
    if (count > 1) {
        read.element = hash_number(item.element, count);
        read.element_bytes *= count;
        read.members = (MemberArrays){1, {count}, {item.bytes}};
        Term subscript = {LAST(summary->terms).tokens, TERM_INT, 1, false};
        LAST(summary->terms).stride = count;
        PUSH(summary->terms, subscript);
        read.terms.count++;
    }
    PUSH(summary->runs, read);
}

/* Any type gives the right bytes. The table's own gives columns that pack well. */
static void add_loops(Scanner *scanner, const RunArgument *given)
{
    CXType pointer = syntax_type(uncast(given->argument));
    CXType type = innermost_type(
        pointee_type(type_is_address(pointer) ? pointer : syntax_type(given->argument)));
    Item whole = struct_item(scanner, type), scalar = scalar_item(scanner, main_scalar(type));
    if (given->most_bytes <= MOST_ELEMENT_BYTES)
        add_in_element(scanner, given,
                       whole.bytes && whole.bytes <= given->most_bytes ? whole : scalar);
    if (whole.bytes)
        add_across(scanner, given, whole);
    if (scalar.bytes > 1)
        add_across(scanner, given, scalar);
    for (uint32_t bytes = 8; type_bytes(type) <= 1 && bytes > 1; bytes /= 2)
        add_across(scanner, given, plain_item(scanner, bytes, CP_UNSIGNED));
    add_across(scanner, given, scalar.bytes > 1 ? plain_item(scanner, 1, CP_UNSIGNED) : scalar);
}

/* The value that is read is an offset into the block of text. */
static void add_text(Scanner *scanner, const RunArgument *given)
{
    Item offset = plain_item(scanner, scanner->summary->target.model.int_bits / 8, CP_UNSIGNED);
    offset.bytes = 1;
    Read read = start_read(scanner, given, RUN_TEXT, &offset);
    Syntax *plain = uncast(given->argument);
    /* libclang shows a parameter as an array if it is declared as one. */
    read.run.may_be_null = plain->kind == CXCursor_DeclRefExpr || !is_lvalue(plain) ||
                           !type_is_array(syntax_type(plain));
    read.path = intern(scanner, "_text");
    PUSH(scanner->summary->runs, read);
}

static bool varies(const Syntax *syntax)
{
    EACH_CHILD(child, syntax)
        if (varies(child))
            return true;
    return syntax->kind == CXCursor_CallExpr ||
           (syntax->kind == CXCursor_DeclRefExpr && is_lvalue(syntax) &&
            !type_is_array(syntax_type(syntax)) && !type_is_const(syntax_type(syntax)));
}

static bool can_be_edited(Scanner *scanner, const RunArgument *given)
{
    const Preprocessed *code = scanner->code;
    uint32_t flags = scanner->summary->nodes.items[given->value].flags;
    TokenRange tokens = run_tokens(code, given->argument);
    if (given->value < FIRST_NODE || (flags & (NODE_OBJECT | NODE_ARRAY)) == NODE_OBJECT ||
        scanner->in_static_initializer || scanner->in_exported_inline ||
        must_fold(scanner, given->call) ||
        is_partly_in_system_header(code, syntax_tokens(code, given->call)))
        return false;
    /* The compiler checks a constant format, and warns of any other. */
    return (token_is(code, tokens.last, ",") || token_is(code, tokens.last, ")")) &&
           (given->role != 'f' || varies(given->argument));
}

/* Of the operands of a function such as strcmp_P, a loop reads only the last from flash. */
static bool may_be_loop(Scanner *scanner, const RunArgument *given)
{
    const LibraryFunction *function = given->function;
    bool has_two = strchr("rsn", function->roles[0]) && strchr("rsn", function->roles[1]);
    if (!function->loop || given->operand > has_two ||
        (function->reads_progmem && given->operand < has_two))
        return false;
    for (Syntax *other = given->call->first->next; other; other = other->next)
        if (other != given->argument && may_be_device(scanner, other))
            return false;
    return true;
}

Slice list_runs(Scanner *scanner, const RunArgument *given)
{
    Summary *summary = scanner->summary;
    uint32_t first = (uint32_t)summary->runs.count;
    if (!can_be_edited(scanner, given))
        return (Slice){0};
    /* libclang visits some expressions twice, and only one of the two may be rewritten. */
    TokenRange tokens = run_tokens(scanner->code, given->argument);
    if ((*name_map_at(&scanner->seen_tokens, &tokens, sizeof tokens))++)
        return (Slice){0};
    /* A result that points into the string needs the string itself. */
    if (strchr("snf", given->role))
        add_text(scanner, given);
    if (may_be_loop(scanner, given) && strchr("snS", given->role))
        add_across(scanner, given, plain_item(scanner, 1, CP_UNSIGNED));
    else if (may_be_loop(scanner, given))
        add_loops(scanner, given);
    return (Slice){first, (uint32_t)summary->runs.count - first};
}

#include "tool/scan/regions.h"

#include "tool/scan/attributes.h"
#include "tool/scan/walk/ranges.h"
#include "tool/scan/walk/symbols.h"

#include <math.h>
#include <string.h>

enum {
    CALL_INSTRUCTIONS = 4,
    TEST_INSTRUCTIONS = 1,
    SOFT_FLOAT_INSTRUCTIONS = 40,
    MOST_TRIPS = 1 << 24
};

typedef struct {
    Scanner *scanner;
    NameMap last_jumps; /* the token of a label -> that of the last goto to it */
} RegionWalk;

static void walk_region(RegionWalk *walk, Syntax *syntax, uint32_t region);

static Region *region_at(const RegionWalk *walk, uint32_t number)
{
    return &walk->scanner->summary->regions.items[number];
}

static uint32_t first_line(Scanner *scanner, const Syntax *syntax)
{
    if (syntax->last && (syntax->kind == CXCursor_ForStmt || syntax->kind == CXCursor_WhileStmt))
        syntax = syntax->last;
    while (syntax->first &&
           (syntax->kind == CXCursor_CompoundStmt || syntax->kind == CXCursor_DoStmt))
        syntax = syntax->first;
    return site_of(scanner, syntax).line;
}

static uint32_t open_region(RegionWalk *walk, RegionKind kind, const Syntax *syntax,
                            uint32_t parent, uint32_t count)
{
    Summary *summary = walk->scanner->summary;
    PUSH(summary->regions, (Region){kind, (uint32_t)summary->routines.count - 1, parent,
                                    syntax_tokens(walk->scanner->code, syntax),
                                    first_line(walk->scanner, syntax), count, 0});
    return (uint32_t)summary->regions.count - 1;
}

static bool number_in(const Syntax *expression, double *number)
{
    int64_t value;
    if (!expression || !is_expression(expression) || !constant_value(expression, &value))
        return false;
    *number = (double)value;
    return true;
}

/* How far one trip moves the counter, or 0. Of `i++, p += 2`, the first is taken for it. */
static double stride_of(const Syntax *step)
{
    double stride = 0;
    while (is_binary(step, CXBinaryOperator_Comma))
        step = step->first;
    if (is_binary(step, CXBinaryOperator_AddAssign) || is_binary(step, CXBinaryOperator_SubAssign))
        return number_in(step->last, &stride) ? fabs(stride) : 0;
    return step->kind == CXCursor_UnaryOperator;
}

static const Syntax *first_value(const Syntax *start)
{
    while (is_binary(start, CXBinaryOperator_Comma))
        start = start->first;
    if (start->kind == CXCursor_DeclStmt)
        return start->first ? start->first->last : NULL;
    return is_binary(start, CXBinaryOperator_Assign) ? start->last : NULL;
}

/* For a `for` that counts from one constant to another; else 0. */
static uint32_t count_trips(const Syntax *loop)
{
    const Syntax *start = loop->first, *test = start->next, *step = test ? test->next : NULL;
    double from, to;
    if (loop->kind != CXCursor_ForStmt || !step || step->next != loop->last ||
        test->kind != CXCursor_BinaryOperator || !number_in(test->last, &to) ||
        !number_in(first_value(start), &from) || stride_of(step) == 0)
        return 0;
    bool reaches_end = is_binary(test, CXBinaryOperator_LE) || is_binary(test, CXBinaryOperator_GE);
    return (uint32_t)fmin(ceil((fabs(to - from) + reaches_end) / stride_of(step)), MOST_TRIPS);
}

static bool repeats(const Syntax *syntax)
{
    double test;
    return syntax->kind == CXCursor_ForStmt || syntax->kind == CXCursor_WhileStmt ||
           (syntax->kind == CXCursor_DoStmt && !(number_in(syntax->last, &test) && test == 0));
}

static uint32_t count_cases(const Syntax *body)
{
    uint32_t count = 0;
    EACH_CHILD(statement, body)
        count += statement->kind == CXCursor_CaseStmt || statement->kind == CXCursor_DefaultStmt;
    return GREATER(count, 1);
}

static void find_jumps(RegionWalk *walk, const Syntax *syntax)
{
    const Preprocessed *code = walk->scanner->code;
    if (syntax->kind == CXCursor_GotoStmt && syntax->first) {
        uint32_t label = cursor_token(code, clang.getCursorReferenced(syntax->first->cursor));
        *name_map_at(&walk->last_jumps, &label, sizeof label) = cursor_token(code, syntax->cursor);
    }
    EACH_CHILD(child, syntax)
        find_jumps(walk, child);
}

/* The token of the last goto that leads back to the statement, or 0. */
static uint32_t jump_back_to(const RegionWalk *walk, const Syntax *statement)
{
    uint32_t last = 0;
    for (; statement && statement->kind == CXCursor_LabelStmt; statement = statement->first) {
        uint32_t label = cursor_token(walk->scanner->code, statement->cursor);
        uint32_t jump = name_map_get(&walk->last_jumps, &label, sizeof label);
        last = jump > label ? GREATER(last, jump) : last;
    }
    return last;
}

/* The statements from a label to a goto that leads back to it are a loop. Loops that overlap count
 * as one. */
static void walk_block(RegionWalk *walk, Syntax *block, uint32_t region)
{
    uint32_t inner = region, loop_end = 0;
    EACH_CHILD(statement, block) {
        loop_end = GREATER(loop_end, jump_back_to(walk, statement));
        if (loop_end && inner == region)
            inner = open_region(walk, REGION_LOOP, statement, region, 0);
        walk_region(walk, statement, inner);
        if (inner == region)
            continue;
        region_at(walk, inner)->tokens.last = syntax_tokens(walk->scanner->code, statement).last;
        if (region_at(walk, inner)->tokens.last >= loop_end) {
            inner = region;
            loop_end = 0;
        }
    }
}

static void add_call(RegionWalk *walk, Syntax *call, uint32_t region)
{
    Scanner *scanner = walk->scanner;
    const Syntax *callee = unwrapped(call->first);
    CXCursor function = clang.getCursorReferenced(callee->cursor);
    if (callee->kind == CXCursor_DeclRefExpr && function.kind == CXCursor_FunctionDecl)
        PUSH(scanner->summary->calls,
             (CallSite){region, intern(scanner, cursor_name(function, &scanner->arena))});
}

static bool calls_float_library(const CpTarget *machine, const Syntax *operation)
{
    enum CXTypeKind kind = syntax_type(operation).kind;
    return ((kind == CXType_Float && !machine->has_float_unit) ||
            (kind == CXType_Double && !machine->has_double_unit)) &&
           !is_binary(operation, CXBinaryOperator_Assign);
}

static uint32_t own_instructions(const CpTarget *machine, const Syntax *syntax)
{
    switch (syntax->kind) {
    case CXCursor_BinaryOperator:
    case CXCursor_CompoundAssignOperator:
        return calls_float_library(machine, syntax) ? SOFT_FLOAT_INSTRUCTIONS : 1;
    case CXCursor_CallExpr:
        return CALL_INSTRUCTIONS;
    case CXCursor_IfStmt:
    case CXCursor_SwitchStmt:
    case CXCursor_ConditionalOperator:
    case CXCursor_ForStmt:
    case CXCursor_WhileStmt:
        return TEST_INSTRUCTIONS;
    default:
        return syntax->kind == CXCursor_UnaryOperator ||
               syntax->kind == CXCursor_ArraySubscriptExpr ||
               syntax->kind == CXCursor_MemberRefExpr;
    }
}

static void walk_region(RegionWalk *walk, Syntax *syntax, uint32_t region)
{
    if (syntax->kind == CXCursor_CompoundStmt) {
        walk_block(walk, syntax, region);
        return;
    }
    /* Neither a sizeof nor the initializer of a static runs. */
    if (syntax->kind == CXCursor_UnaryExpr ||
        (syntax->kind == CXCursor_VarDecl &&
         clang.Cursor_hasVarDeclGlobalStorage(syntax->cursor) == 1))
        return;
    if (syntax->first && repeats(syntax))
        region = open_region(walk, REGION_LOOP, syntax, region, count_trips(syntax));
    if (syntax->first && syntax->kind == CXCursor_CallExpr)
        add_call(walk, syntax, region);
    region_at(walk, region)->instructions +=
        own_instructions(&walk->scanner->summary->target.machine, syntax);
    bool branches = syntax->kind == CXCursor_IfStmt || syntax->kind == CXCursor_SwitchStmt;
    EACH_CHILD(child, syntax) {
        uint32_t ways = syntax->kind == CXCursor_IfStmt ? 2 : count_cases(child);
        walk_region(walk, child,
                    branches && child != syntax->first
                        ? open_region(walk, REGION_BRANCH, child, region, ways)
                        : region);
    }
}

static bool holds_any_word(const char *name, const char *const *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strcasestr(name, words[i]))
            return true;
    return false;
}

static bool is_interrupt_handler(const Scanner *scanner, CXCursor function, const char *name)
{
    static const char *const signs[] = {"handler", "_vect", "_isr", "isr_"};
    static const char *const rare[] = {"reset", "fault",  "error",  "nmi",
                                       "init",  "enable", "disable"};
    if (holds_any_word(name, rare, COUNT_OF(rare)))
        return false;
    return has_attribute(scanner->code, function, "interrupt signal") ||
           (clang.Cursor_getNumArguments(function) == 0 &&
            holds_any_word(name, signs, COUNT_OF(signs)));
}

void add_regions(Scanner *scanner)
{
    Syntax *function = scanner->tree, *body = function->last;
    if (!body || body->kind != CXCursor_CompoundStmt)
        return;
    Summary *summary = scanner->summary;
    const char *name = cursor_name(function->cursor, &scanner->arena);
    PUSH(summary->routines,
         (Routine){intern(scanner, name), site_of_token(scanner, scanner->top.first),
                   invocation_of(scanner->trace, cursor_token(scanner->code, body->cursor))
                       ? 0
                       : site_of(scanner, body).line,
                   is_exported(function->cursor),
                   is_interrupt_handler(scanner, function->cursor, name),
                   has_attribute(scanner->code, function->cursor, "target target_clones")});
    RegionWalk walk = {scanner, {0}};
    find_jumps(&walk, body);
    walk_block(&walk, body,
               open_region(&walk, REGION_BODY, body, (uint32_t)summary->regions.count, 1));
    name_map_free(&walk.last_jumps);
}

#include "tool/scan/walk/nulls.h"

#include "core/support/hash_map.h"
#include "tool/scan/walk/ranges.h"

#include <string.h>

static bool means_null(Spelling macro)
{
    return memmem(macro.text, macro.size, "NULL", strlen("NULL")) ||
           spelling_in(macro, "null nil NIL nullptr");
}

static bool has_other_name_for_zero(const Preprocessed *code)
{
    EACH(event, code->events) {
        if (event->kind != EVENT_DEFINE)
            continue;
        const char *body = event->macro.text + event->macro.size,
                   *end = code->text.items + event->offset + event->size;
        body += strspn(body, " (");
        const char *zero = body + strspn(body, "void )(");
        zero += *zero == '*' ? strspn(zero, "* )(") : 0;
        if (starts_with(body, "void") && memchr(body, '*', (size_t)(zero - body)) && *zero == '0' &&
            zero + strspn(zero, "0L )") >= end && !means_null(event->macro))
            return true;
    }
    return false;
}

/* Whether the token stands in a macro such as FLASH_BASE, whose name gives it another meaning. */
static bool is_named_constant(const Trace *trace, uint32_t token)
{
    uint32_t origin = trace->provenance[token].origin;
    const Invocation *invocation = invocation_of(trace, token);
    if (!invocation)
        return false;
    SourcePlace place =
        place_of_origin(trace, origin == NO_TOKEN ? invocation->first_origin : origin);
    const Part *part = part_of_token(place.file, place.token);
    /* Tokens of a system header's macros are not traced, so its name is known only if it stands
     * alone. */
    if (origin == NO_TOKEN && invocation->first_origin == invocation->last_origin)
        return !means_null(source_spelling(place.file, place.token));
    if (origin == NO_TOKEN)
        return has_other_name_for_zero(trace->code);
    if (part->kind != PART_DEFINE)
        return false;
    Spelling name = source_spelling(place.file, part->first + 2);
    bool has_parameters = name.text[name.size] == '(';
    return !has_parameters && !means_null(name);
}

static bool is_compared(const Syntax *expression)
{
    const Syntax *consumer = consumer_of(expression);
    return is_binary(consumer, CXBinaryOperator_EQ) || is_binary(consumer, CXBinaryOperator_NE);
}

bool makes_null(const Scanner *scanner, Syntax *cast)
{
    int64_t value = 1;
    Syntax *literal = uncast(cast->last);
    if (literal->kind != CXCursor_IntegerLiteral || !constant_value(literal, &value) || value != 0)
        return false;
    if (scanner->summary->target.has_operating_system || is_compared(cast))
        return true;
    uint32_t token = cursor_token(scanner->code, literal->cursor);
    CXType pointee = pointee_type(syntax_type(cast));
    /* Code at address 0 is a reset, which takes no arguments. */
    if (pointee.kind == CXType_FunctionProto && clang.getNumArgTypes(pointee) > 0)
        return true;
    bool is_untyped =
        is_implicit_cast(cast) || (pointee.kind == CXType_Void && !type_is_const(pointee));
    return is_untyped && token_in(scanner->code, token, "0 0L") &&
           !is_named_constant(scanner->trace, token);
}

bool is_truth_test(const Syntax *expression)
{
    while (is_wrapper(expression->parent) || is_implicit_cast(expression->parent))
        expression = expression->parent;
    const Syntax *consumer = expression->parent;
    bool has_condition_first = consumer->kind == CXCursor_IfStmt ||
                               consumer->kind == CXCursor_WhileStmt ||
                               consumer->kind == CXCursor_ConditionalOperator;
    return syntax_type(expression).kind == CXType_Bool ||
           (has_condition_first && consumer->first == expression) ||
           is_unary(consumer, CXUnaryOperator_LNot) || is_binary(consumer, CXBinaryOperator_LAnd) ||
           is_binary(consumer, CXBinaryOperator_LOr);
}

void note_null_bases(Scanner *scanner, size_t earlier_constraints)
{
    const Summary *summary = scanner->summary;
    HashMap assigned = {0};
    size_t count = summary->constraints.count;
    for (size_t i = earlier_constraints; i < count; i++) {
        const Constraint *fact = &summary->constraints.items[i];
        if (fact->kind != CONSTRAINT_STORE && fact->kind != CONSTRAINT_COPY &&
            fact->from != fact->to)
            *cp_hash_map_at(&assigned, mix_bits(fact->to)) = 1;
    }
    for (size_t i = earlier_constraints; i < count; i++) {
        Constraint fact = summary->constraints.items[i];
        NodeId base = fact.kind == CONSTRAINT_STORE ? fact.to : fact.from;
        if (fact.step.shift.stride &&
            (summary->nodes.items[base].flags & (NODE_LOCAL | NODE_OBJECT)) == NODE_LOCAL &&
            !(*cp_hash_map_at(&assigned, mix_bits(base)))++)
            add_move(scanner, ANYWHERE, base, NULL);
    }
    cp_hash_map_free(&assigned);
}

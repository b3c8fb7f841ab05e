#include "tool/scan/claims.h"

#include "tool/scan/alignment_tests.h"
#include "tool/scan/numbers.h"
#include "tool/scan/runs.h"
#include "tool/scan/walk/loads.h"
#include "tool/scan/walk/opaque.h"
#include "tool/scan/walk/ranges.h"
#include "tool/scan/walk/symbols.h"

typedef struct {
    Scanner *scanner;
    NameMap stored; /* each node that a constraint hands on, with the site of that */
} Claimer;

/* Where a value goes, as in a claim. NULL_POINTER drops it. */
typedef struct {
    NodeId to;
    TokenRange tokens;
    bool is_address; /* it takes a number for a pointer */
} Sink;

static const Sink dropped = {.to = NULL_POINTER}, outside = {.to = ANYWHERE},
                  followed = {.tokens = {NO_TOKEN, NO_TOKEN}};

static void send(Claimer *claimer, Syntax *expression, Sink sink);
static void visit(Claimer *claimer, Syntax *syntax);

static void claim(Claimer *claimer, NodeId from, Sink sink, const Syntax *at)
{
    Scanner *scanner = claimer->scanner;
    if (sink.to != NULL_POINTER && from != NULL_POINTER && (from != sink.to || !from))
        PUSH(scanner->summary->claims,
             (Claim){from, sink.to, scanner->owner,
                     !from || sink.to == ANYWHERE ? site_of(scanner, at) : (Site){0}, sink.tokens});
}

/* If the first walk gave a pointer no node, no handle is safe. */
static void claim_value(Claimer *claimer, const Syntax *expression, Sink sink)
{
    if (may_be_pointer(syntax_type(expression)))
        claim(claimer, expression->value, sink, expression);
}

static Syntax *without_wrappers(Syntax *syntax)
{
    while (is_wrapper(syntax))
        syntax = syntax->first;
    return syntax;
}

/* NO_POINTER unless the lvalue is a pointer variable that is no memory. */
static NodeId local_pointer(Claimer *claimer, Syntax *lvalue)
{
    lvalue = without_wrappers(lvalue);
    CXCursor named = clang.getCursorReferenced(lvalue->cursor);
    return lvalue->kind == CXCursor_DeclRefExpr && is_lvalue(lvalue) && is_local_pointer(named)
               ? variable_node(claimer->scanner, named)
               : NO_POINTER;
}

/* The first walk must have a constraint there that takes the value; a struct's is a copy. */
static void store_value(Claimer *claimer, Syntax *value, Sink otherwise)
{
    if (value->value >= FIRST_NODE) {
        Site site = site_of(claimer->scanner, value);
        uint32_t key[] = {value->value, false, site.line, site.offset};
        uint32_t as_copy[] = {value->value, true, site.line, site.offset};
        if (name_map_get(&claimer->stored, key, sizeof key) ||
            (syntax_type(value).kind == CXType_Record &&
             name_map_get(&claimer->stored, as_copy, sizeof as_copy)))
            otherwise = (Sink){value->value, .is_address = true};
    }
    send(claimer, value, otherwise);
}

static void visit_initializer(Claimer *claimer, Syntax *item)
{
    bool is_designated =
        item->kind == CXCursor_UnexposedExpr && syntax_type(item).kind == CXType_Void;
    if (item->kind == CXCursor_InitListExpr || is_designated) {
        EACH_CHILD(child, item)
            visit_initializer(claimer, child);
    } else if (is_expression(item) && unwrapped(item)->kind != CXCursor_IntegerLiteral) {
        store_value(claimer, item, outside);
    }
}

/* Sends the pointer through which the lvalue is reached. */
static void send_address(Claimer *claimer, Syntax *lvalue, Sink sink)
{
    lvalue = without_wrappers(lvalue);
    if (lvalue->kind == CXCursor_CompoundLiteralExpr) {
        visit_initializer(claimer, lvalue->last);
    } else if (!is_lvalue(lvalue)) {
        send(claimer, lvalue, type_is_function(syntax_type(lvalue)) ? sink : dropped);
    } else if (lvalue->kind == CXCursor_DeclRefExpr) {
        CXCursor variable = clang.getCursorReferenced(lvalue->cursor);
        /* An access by name needs no claim, unless the variable may be a table. */
        if (!is_local_pointer(variable) &&
            (sink.to || array_node(claimer->scanner, variable) != ANYWHERE))
            claim(claimer, variable_node(claimer->scanner, variable), sink, lvalue);
    } else if (lvalue->kind == CXCursor_MemberRefExpr &&
               !type_is_address(syntax_type(lvalue->first))) {
        send_address(claimer, lvalue->first, sink);
    } else {
        EACH_CHILD(operand, lvalue)
            if (is_expression(operand))
                send(claimer, operand, sink);
    }
}

static void follow(Claimer *claimer, Syntax *lvalue)
{
    lvalue = without_wrappers(lvalue);
    send_address(claimer, lvalue, (Sink){.tokens = syntax_tokens(claimer->scanner->code, lvalue)});
}

static void send_lvalue(Claimer *claimer, Syntax *lvalue, Sink sink)
{
    CXType type = syntax_type(lvalue);
    if (local_pointer(claimer, lvalue)) {
        claim(claimer, local_pointer(claimer, lvalue), sink, lvalue);
    } else if (type_is_array(type) || type_is_function(type)) {
        send_address(claimer, lvalue, sink);
    } else {
        follow(claimer, lvalue);
        claim_value(claimer, lvalue, sink);
    }
}

/* One that no cast has turned into a value may be written, or have its address kept. */
static void follow_operand(Claimer *claimer, Syntax *operand)
{
    if (!is_expression(operand))
        visit(claimer, operand);
    else if (!is_lvalue(operand) || local_pointer(claimer, operand))
        send(claimer, operand, followed);
    else
        follow(claimer, operand);
}

static void follow_operands(Claimer *claimer, Syntax *syntax)
{
    EACH_CHILD(operand, syntax) {
        bool selects = syntax->kind == CXCursor_GenericSelectionExpr && operand == syntax->first;
        if (!selects && !is_measured(claimer->scanner, operand))
            follow_operand(claimer, operand);
    }
}

static void visit_call(Claimer *claimer, Syntax *call)
{
    if (unwrapped(call->first)->kind != CXCursor_DeclRefExpr || is_lvalue(unwrapped(call->first)))
        send(claimer, call->first, followed);
    for (Syntax *argument = call->first->next; argument; argument = argument->next) {
        if (is_lvalue(argument))
            follow_operand(claimer, argument);
        else
            store_value(claimer, argument,
                        (Sink){.tokens = run_tokens(claimer->scanner->code, argument)});
    }
}

static void send_update(Claimer *claimer, Syntax *update, Sink sink)
{
    NodeId variable = local_pointer(claimer, update->first);
    follow(claimer, update->first);
    if (variable && is_binary(update, CXBinaryOperator_Assign))
        send(claimer, update->last, (Sink){.to = variable});
    else if (update->last != update->first)
        store_value(claimer, update->last, outside);
    claim_value(claimer, update, sink);
}

static bool is_update(const Syntax *operation)
{
    return operation->kind == CXCursor_CompoundAssignOperator ||
           is_binary(operation, CXBinaryOperator_Assign) ||
           is_unary(operation, CXUnaryOperator_PreInc) ||
           is_unary(operation, CXUnaryOperator_PreDec) ||
           is_unary(operation, CXUnaryOperator_PostInc) ||
           is_unary(operation, CXUnaryOperator_PostDec);
}

/* Any other operator gives a pointer that is one of its operands, or only looks at them. */
static void send_operation(Claimer *claimer, Syntax *operation, Sink sink)
{
    sink.is_address = false;
    bool gives_pointer = may_be_pointer(syntax_type(operation));
    bool drops_first = operation->kind == CXCursor_ConditionalOperator ||
                       is_binary(operation, CXBinaryOperator_Comma);
    EACH_CHILD(operand, operation)
        send(claimer, operand,
             gives_pointer && !(drops_first && operand == operation->first) ? sink : dropped);
}

/* Whether it is a pointer that has only been cast to numbers of its own width. */
static bool is_whole_address(const Claimer *claimer, Syntax *number)
{
    number = without_wrappers(number);
    bool is_cast = number->kind == CXCursor_CStyleCastExpr || is_implicit_cast(number);
    return type_is_address(syntax_type(number)) ||
           (is_cast && is_word(claimer->scanner, syntax_type(number)) &&
            is_whole_address(claimer, number->last));
}

static void send_cast(Claimer *claimer, Syntax *cast, Sink sink)
{
    CXType to = syntax_type(cast), from = syntax_type(cast->last);
    for (Syntax *type_part = cast->first; type_part != cast->last; type_part = type_part->next)
        visit(claimer, type_part);
    if (is_alignment_test(claimer->scanner, cast)) {
        send(claimer, cast->last, followed);
        return;
    }
    /* A number keeps the address only on its way to a store, or back to a pointer. */
    bool keeps_address = type_is_address(to) || (is_word(claimer->scanner, to) && sink.is_address);
    sink.is_address = true;
    if (keeps_address && is_whole_address(claimer, cast->last)) {
        send(claimer, cast->last, sink);
        return;
    }
    sink.is_address = false;
    if (clang.equalTypes(clang.getUnqualifiedType(to), clang.getUnqualifiedType(from))) {
        send(claimer, cast->last, sink);
        return;
    }
    send(claimer, cast->last, to.kind == CXType_Void || to.kind == CXType_Bool ? dropped : outside);
    claim_value(claimer, cast, sink);
}

static void send_other(Claimer *claimer, Syntax *expression, Sink sink)
{
    int64_t size = 0;
    if (expression->kind == CXCursor_CallExpr) {
        visit_call(claimer, expression);
    } else if (expression->kind == CXCursor_StmtExpr) {
        Syntax *last = expression->first->last;
        while (last && last->kind == CXCursor_LabelStmt)
            last = last->last;
        for (Syntax *part = expression->first->first; part && part->next; part = part->next)
            visit(claimer, part);
        if (last && is_expression(last))
            send(claimer, last, sink);
        else if (last)
            visit(claimer, last);
        return;
    } else if (expression->kind == CXCursor_CompoundLiteralExpr) {
        send_address(claimer, expression, sink);
    } else if (expression->kind != CXCursor_UnaryExpr || !constant_value(expression, &size)) {
        follow_operands(claimer, expression);
    }
    if (expression->kind != CXCursor_StringLiteral)
        claim_value(claimer, expression, sink);
}

static void send(Claimer *claimer, Syntax *expression, Sink sink)
{
    Syntax *in_flash = progmem_address(claimer->scanner, expression);
    bool takes_part =
        is_unary(expression, CXUnaryOperator_Real) || is_unary(expression, CXUnaryOperator_Imag);
    if (in_flash)
        send(claimer, in_flash,
             (Sink){.tokens = syntax_tokens(claimer->scanner->code, expression)});
    else if (is_wrapper(expression))
        send(claimer, expression->first, sink);
    else if (expression->kind == CXCursor_CStyleCastExpr || is_implicit_cast(expression))
        send_cast(claimer, expression, sink);
    else if (is_lvalue(expression))
        send_lvalue(claimer, expression, sink);
    else if (is_unary(expression, CXUnaryOperator_AddrOf))
        send_address(claimer, expression->first, sink);
    else if (is_update(expression))
        send_update(claimer, expression, sink);
    else if (expression->kind == CXCursor_BinaryOperator ||
             expression->kind == CXCursor_ConditionalOperator ||
             (expression->kind == CXCursor_UnaryOperator && !takes_part))
        send_operation(claimer, expression, sink);
    else
        send_other(claimer, expression, sink);
}

static void visit_variable(Claimer *claimer, Syntax *variable)
{
    bool is_initialized =
        !clang.Cursor_isNull(clang.Cursor_getVarDeclInitializer(variable->cursor));
    EACH_CHILD(child, variable) {
        if (!is_initialized || child != variable->last)
            visit(claimer, child);
        else if (is_local_pointer(variable->cursor) && child->kind != CXCursor_InitListExpr)
            send(claimer, child, (Sink){.to = variable_node(claimer->scanner, variable->cursor)});
        else
            visit_initializer(claimer, child);
    }
}

static void visit(Claimer *claimer, Syntax *syntax)
{
    if (is_measured(claimer->scanner, syntax))
        return;
    if (is_expression(syntax)) {
        send(claimer, syntax, dropped);
    } else if (syntax->kind == CXCursor_VarDecl) {
        visit_variable(claimer, syntax);
    } else if (syntax->kind == CXCursor_ReturnStmt && syntax->first) {
        store_value(claimer, syntax->first, outside);
    } else if (syntax->kind == CXCursor_GCCAsmStmt || syntax->kind == CXCursor_MSAsmStmt) {
        follow_operands(claimer, syntax);
    } else {
        EACH_CHILD(child, syntax)
            visit(claimer, child);
    }
}

/* A library function may well have no body here, so its frame takes nothing. */
static bool hands_on(const Summary *summary, const Constraint *fact, const NameMap *library_frames)
{
    if (fact->kind == CONSTRAINT_STORE)
        return !name_map_get(library_frames, &fact->to, sizeof fact->to);
    return fact->kind == CONSTRAINT_COPY ||
           (fact->kind == CONSTRAINT_MOVE &&
            (fact->to == ANYWHERE || summary->nodes.items[fact->to].key.name));
}

void add_claims(Scanner *scanner, size_t earlier_constraints)
{
    const Summary *summary = scanner->summary;
    Claimer claimer = {.scanner = scanner};
    NameMap library_frames = {0};
    for (size_t i = earlier_constraints; i < summary->constraints.count; i++) {
        const Constraint *fact = &summary->constraints.items[i];
        uint32_t key[] = {fact->from, fact->kind == CONSTRAINT_COPY, fact->site.line,
                          fact->site.offset};
        if (fact->when == IF_PROVIDED)
            *name_map_at(&library_frames, &fact->to, sizeof fact->to) = 1;
        if (hands_on(summary, fact, &library_frames))
            *name_map_at(&claimer.stored, key, sizeof key) = 1;
    }
    visit(&claimer, scanner->tree);
    name_map_free(&claimer.stored);
    name_map_free(&library_frames);
}

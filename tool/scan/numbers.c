#include "tool/scan/numbers.h"

#include "tool/scan/attributes.h"
#include "tool/scan/walk/loads.h"
#include "tool/scan/walk/ranges.h"
#include "tool/scan/walk/symbols.h"

#include <string.h>

/* That a program would write as a number, and pass for a pointer. */
enum { LEAST_ADDRESS = 256 };

uint32_t pointer_bytes(const Scanner *scanner)
{
    return scanner->summary->target.model.pointer_bits / 8;
}

bool is_word(const Scanner *scanner, CXType type)
{
    return type_is_integer(type) && type_bytes(type) == pointer_bytes(scanner);
}

static bool is_spelled_with(CXCursor typed, const char *part)
{
    CXString spelling = clang.getTypeSpelling(clang.getCursorType(typed));
    bool is = strstr(clang.getCString(spelling), part);
    clang.disposeString(spelling);
    return is;
}

static bool is_cast(const Syntax *syntax)
{
    return syntax->kind == CXCursor_CStyleCastExpr || is_implicit_cast(syntax);
}

static bool makes_pointer(const Syntax *syntax)
{
    return is_cast(syntax) && syntax_type(syntax).kind == CXType_Pointer &&
           type_is_integer(syntax_type(syntax->last)) &&
           uncast(syntax->last)->kind != CXCursor_IntegerLiteral;
}

static bool makes_pointer_of(const Syntax *syntax, CXCursor variable)
{
    EACH_CHILD(child, syntax)
        if (makes_pointer_of(child, variable))
            return true;
    return makes_pointer(syntax) && refers_to(uncast(syntax->last), variable);
}

static bool has_address_type(const Scanner *scanner, CXCursor declaration)
{
    CXType type = innermost_type(declared_type(declaration));
    return is_word(scanner, type) ? is_spelled_with(declaration, "intptr_t")
                                  : type.kind == CXType_Record && may_hold_addresses(scanner, type);
}

bool may_hold_addresses(const Scanner *scanner, CXType type)
{
    bool may = type_holds_pointers(type);
    Cursors fields = {0};
    if (!may && innermost_type(type).kind == CXType_Record)
        list_fields(innermost_type(type), &fields);
    EACH(field, fields)
        may = may || has_address_type(scanner, *field);
    RELEASE(fields);
    return may;
}

bool holds_address_as_number(const Scanner *scanner, CXCursor variable)
{
    /* Who vouches for the whole program thinks of pointers, and not of numbers. */
    if (is_exported(variable) || type_is_volatile(declared_type(variable)))
        return false;
    return has_address_type(scanner, variable) ||
           (is_word(scanner, declared_type(variable)) &&
            clang.Cursor_hasVarDeclGlobalStorage(variable) != 1 &&
            makes_pointer_of(scanner->tree, variable));
}

bool is_kept_as_address(const Scanner *scanner, const Syntax *expression)
{
    const Syntax *user = expression->parent;
    CXCursor variable = is_binary(user, CXBinaryOperator_Assign)
                            ? clang.getCursorReferenced(unwrapped(user->first)->cursor)
                            : user->cursor;
    bool is_variable = variable.kind == CXCursor_VarDecl || variable.kind == CXCursor_ParmDecl;
    return is_variable && expression == user->last && is_word(scanner, syntax_type(expression)) &&
           is_word(scanner, declared_type(variable)) && holds_address_as_number(scanner, variable);
}

Syntax *word_behind_casts(const Scanner *scanner, Syntax *word)
{
    /* A cast's type may hold an expression, which must be walked. */
    while (!progmem_address(scanner, word) &&
           (is_wrapper(word) ||
            (is_cast(word) && (word->first == word->last || !is_expression(word->first)) &&
             is_word(scanner, syntax_type(word->last)))))
        word = word->last;
    return word;
}

static bool takes_address_of(const Syntax *syntax, CXCursor variable)
{
    EACH_CHILD(child, syntax)
        if (takes_address_of(child, variable))
            return true;
    return is_unary(syntax, CXUnaryOperator_AddrOf) && refers_to(syntax->first, variable);
}

/* A pointer that nothing was stored in is null, but a number is the address 0. */
static bool may_be_unwritten(const Scanner *scanner, Syntax *word, Syntax *address)
{
    address = is_unary(word, CXUnaryOperator_Deref) ? word->first : address;
    if (address)
        return !type_is_address(syntax_type(uncast(address))) ||
               pointee_type(syntax_type(uncast(address))).kind != CXType_Pointer;
    CXCursor variable = clang.getCursorReferenced(word->cursor);
    return word->kind != CXCursor_DeclRefExpr ||
           clang.Cursor_hasVarDeclGlobalStorage(variable) == 1 ||
           takes_address_of(scanner->tree, variable);
}

NodeId or_address_zero(Scanner *scanner, NodeId loaded, Syntax *word, Syntax *address)
{
    if (!may_be_unwritten(scanner, word, address))
        return loaded;
    NodeId either = add_temporary(scanner);
    add_move(scanner, loaded, either, word);
    add_move(scanner, ANYWHERE, either, word);
    return either;
}

bool is_only_carried(const Scanner *scanner, const Syntax *word)
{
    const Syntax *user = word->parent;
    CXType type = syntax_type(user);
    if (is_cast(user))
        return is_word(scanner, type) || type.kind == CXType_Pointer;
    if (user->kind == CXCursor_CompoundStmt)
        return user->parent->kind != CXCursor_StmtExpr;
    if (user->kind == CXCursor_IfStmt)
        return word != user->first;
    bool is_designated = user->kind == CXCursor_UnexposedExpr && type.kind == CXType_Void;
    return is_wrapper(user) || user->kind == CXCursor_InitListExpr ||
           user->kind == CXCursor_CallExpr ||
           (word == user->last && (is_binary(user, CXBinaryOperator_Assign) || is_designated ||
                                   (user->kind == CXCursor_VarDecl && is_word(scanner, type))));
}

bool starts_list(const Scanner *scanner, const Syntax *function)
{
    EACH_CHILD(child, function)
        if (starts_list(scanner, child))
            return true;
    return function->kind == CXCursor_DeclRefExpr &&
           token_in(scanner->code, cursor_token(scanner->code, function->cursor), LIST_STARTERS);
}

bool is_fetch(const Scanner *scanner, const Syntax *syntax)
{
    return syntax->kind == CXCursor_UnexposedExpr && syntax->last && is_expression(syntax->last) &&
           !is_implicit_cast(syntax) &&
           token_is(scanner->code, cursor_token(scanner->code, syntax->cursor),
                    "__builtin_va_arg") &&
           scanner->code->partners[cursor_token(scanner->code, syntax->cursor) + 1] ==
               syntax_tokens(scanner->code, syntax).last;
}

bool may_pass_address(Scanner *scanner, Syntax *argument)
{
    CXType type = syntax_type(argument);
    if (!type_is_integer(type))
        return !type_is_floating(type);
    Interval range = range_of(scanner, argument);
    if (constant_value(argument, &range.low))
        range.high = range.low;
    return type_bytes(type) >= pointer_bytes(scanner) &&
           (range.low <= -LEAST_ADDRESS || range.high >= LEAST_ADDRESS);
}

/* By the tokens, since a static variable may be named in code that is not walked yet, or at all. */
static bool is_only_factor_or_subscript(const Scanner *scanner, CXCursor variable)
{
    const Preprocessed *code = scanner->code;
    uint32_t declared = cursor_token(code, variable);
    TokenRange scope = clang.getCursorLinkage(variable) == CXLinkage_NoLinkage
                           ? scanner->top
                           : (TokenRange){0, (uint32_t)code->tokens.count - 1};
    for (uint32_t token = scope.first; token <= scope.last; token++)
        if (token != declared &&
            spellings_equal(spelling_at(code, token), spelling_at(code, declared)) &&
            !token_in(code, token - 1, "* . ->") && !token_in(code, token + 1, "* =") &&
            !(token_is(code, token - 1, "[") && token_is(code, token + 1, "]")))
            return false;
    return true;
}

/* The variable that gets the value, if nothing else does; or a cursor of another kind. */
static CXCursor sole_receiver(const Syntax *user)
{
    const Syntax *outer = user->parent;
    bool is_statement =
        is_binary(user, CXBinaryOperator_Assign) &&
        (outer->kind == CXCursor_IfStmt || outer->kind == CXCursor_CaseStmt ||
         (outer->kind == CXCursor_CompoundStmt && outer->parent->kind != CXCursor_StmtExpr));
    return is_statement ? clang.getCursorReferenced(unwrapped(user->first)->cursor) : user->cursor;
}

bool may_fetch_address(Scanner *scanner, const Syntax *fetch)
{
    CXType type = syntax_type(fetch);
    if (!type_is_integer(type))
        return !type_is_floating(type);
    const Syntax *user = consumer_of(fetch);
    if (type_bytes(type) < pointer_bytes(scanner) || is_binary(user, CXBinaryOperator_Mul) ||
        (user->kind == CXCursor_CStyleCastExpr && type_bytes(syntax_type(user)) <= 1))
        return false;
    CXCursor variable = sole_receiver(user);
    return variable.kind != CXCursor_VarDecl || is_exported(variable) ||
           !type_is_integer(declared_type(variable)) || type_is_volatile(declared_type(variable)) ||
           !has_only_attributes(scanner->code, variable, "unused") ||
           !is_only_factor_or_subscript(scanner, variable);
}

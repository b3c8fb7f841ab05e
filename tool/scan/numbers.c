#include "tool/scan/numbers.h"

#include "tool/scan/walk/ranges.h"
#include "tool/scan/walk/symbols.h"

#include <string.h>

enum {
    LEAST_ADDRESS = 1 << 16
}; /* that a program would write as a number, and pass for a pointer */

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
    CXType type = syntax_type(argument), own = syntax_type(uncast(argument));
    int64_t value = 0;
    if (type_is_floating(type) ||
        (type_is_integer(type) && type_bytes(type) < pointer_bytes(scanner)))
        return false;
    if (!type_is_integer(own))
        return true;
    if (constant_value(argument, &value))
        return value >= LEAST_ADDRESS || value <= -LEAST_ADDRESS;
    return type_bytes(own) >= pointer_bytes(scanner) && own.kind != CXType_Int &&
           own.kind != CXType_Enum;
}

enum { FETCHES_POINTER = 1, MAKES_POINTER = 2 };

static unsigned signs_in(const Scanner *scanner, const Syntax *syntax)
{
    unsigned signs = makes_pointer(syntax) ? MAKES_POINTER : 0;
    if (is_fetch(scanner, syntax) && type_is_address(syntax_type(syntax)))
        signs |= FETCHES_POINTER;
    EACH_CHILD(child, syntax)
        signs |= signs_in(scanner, child);
    return signs;
}

/* As uint32_t and size_t are, in which firmware keeps addresses. */
static bool is_named_unsigned(const Syntax *fetch)
{
    enum CXTypeKind kind = syntax_type(fetch).kind;
    return (kind == CXType_UInt || kind == CXType_ULong) &&
           !is_spelled_with(fetch->cursor, "unsigned int");
}

/* A function that fetches its pointers as pointers does not fetch them as plain numbers too. */
bool may_fetch_address(Scanner *scanner, const Syntax *fetch)
{
    CXType type = syntax_type(fetch);
    if (!type_is_integer(type))
        return !type_is_floating(type);
    return type_bytes(type) >= pointer_bytes(scanner) &&
           (is_spelled_with(fetch->cursor, "long") || is_spelled_with(fetch->cursor, "intptr_t") ||
            is_named_unsigned(fetch) || signs_in(scanner, scanner->tree) != FETCHES_POINTER);
}

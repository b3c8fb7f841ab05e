#include "tool/scan/alignment_tests.h"

#include "core/support/bits.h"
#include "tool/scan/walk/ranges.h"

enum { LARGEST_ALIGNMENT = 64 };

static bool is_small(Scanner *scanner, Syntax *value)
{
    Interval range = range_of(scanner, value);
    return range.low >= 0 && range.high < LARGEST_ALIGNMENT;
}

/* Whether all that the tree does to the variable is to read it, or to give it a small value. */
static bool keeps_small(Scanner *scanner, Syntax *tree, CXCursor variable)
{
    if (tree->kind == CXCursor_VarDecl && clang.equalCursors(tree->cursor, variable) &&
        !(tree->last && is_expression(tree->last) && is_small(scanner, tree->last)))
        return false;
    if (tree->kind == CXCursor_DeclRefExpr && refers_to(tree, variable))
        return is_implicit_cast(tree->parent) ||
               (is_binary(tree->parent, CXBinaryOperator_Assign) && tree == tree->parent->first &&
                is_small(scanner, tree->parent->last));
    EACH_CHILD(child, tree)
        if (!keeps_small(scanner, child, variable))
            return false;
    return true;
}

static bool is_small_mask(Scanner *scanner, Syntax *mask)
{
    CXCursor named = clang.getCursorReferenced(unwrapped(mask)->cursor);
    return is_small(scanner, mask) ||
           (unwrapped(mask)->kind == CXCursor_DeclRefExpr && named.kind == CXCursor_VarDecl &&
            clang.Cursor_hasVarDeclGlobalStorage(named) != 1 &&
            keeps_small(scanner, scanner->tree, named));
}

bool is_alignment_test(Scanner *scanner, const Syntax *cast)
{
    if (cast->kind != CXCursor_CStyleCastExpr || !type_is_integer(syntax_type(cast)) ||
        !type_is_address(syntax_type(cast->last)))
        return false;
    const Syntax *operation = consumer_of(cast);
    if (operation->kind != CXCursor_BinaryOperator || unwrapped(operation->first) != cast)
        return false;
    if (is_binary(operation, CXBinaryOperator_And))
        return is_small_mask(scanner, operation->last);
    Interval divisor = range_of(scanner, operation->last);
    return is_binary(operation, CXBinaryOperator_Rem) && divisor.low == divisor.high &&
           divisor.low > 0 && divisor.low <= LARGEST_ALIGNMENT &&
           is_power_of_two((uint64_t)divisor.low);
}

bool note_alignment_test(Scanner *scanner, const Syntax *cast, NodeId pointer)
{
    static const char why[] = "the alignment of its address is tested";
    if (!is_alignment_test(scanner, cast))
        return false;
    add_pin(scanner, pointer, why, cast);
    /* That keeps a string literal in its place too. */
    add_use(scanner, (Use){pointer, USE_COMPARE, UNBOUNDED, .other = ANYWHERE}, why, cast);
    return true;
}

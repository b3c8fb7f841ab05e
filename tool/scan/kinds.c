#include "tool/scan/kinds.h"

#include "tool/object/object.h"
#include "tool/scan/types.h"

#include <string.h>

typedef struct {
    uint64_t array_bytes;
    bool is_open; /* an initializer may make it longer than its type */
} Members;

static void add_members(CXType record, Members *members)
{
    Cursors fields = {0};
    list_fields(record, &fields);
    EACH(field, fields) {
        CXType type = declared_type(*field);
        if (type.kind == CXType_Record) {
            add_members(type, members);
        } else if (type_is_array(type)) {
            members->array_bytes += type_bytes(type);
            members->is_open |= !type_bytes(type);
        }
    }
    RELEASE(fields);
}

bool may_be_lone_table(CXType type)
{
    if (type.kind != CXType_Record || !type_is_const(type))
        return false;
    Members members = {0};
    if (type_bytes(type) >= LEAST_MEMBER_BYTES)
        add_members(type, &members);
    return clang.Type_getSizeOf(type) < 0 ||
           (members.array_bytes >= LEAST_MEMBER_BYTES && !members.is_open);
}

static bool is_item(const Syntax *syntax)
{
    return syntax->parent->kind == CXCursor_VarDecl ||
           syntax->parent->kind == CXCursor_InitListExpr ||
           syntax_type(syntax->parent).kind == CXType_Void; /* after a designator */
}

/* Only what every compiler takes for a constant, whatever more it could fold. */
static bool is_constant(Syntax *syntax)
{
    if (is_expression(syntax) && syntax_type(syntax).kind == CXType_Pointer)
        return is_item(syntax) && (uncast(syntax)->kind == CXCursor_StringLiteral ||
                                   uncast(syntax)->kind == CXCursor_IntegerLiteral);
    switch (syntax->kind) {
    case CXCursor_IntegerLiteral:
    case CXCursor_FloatingLiteral:
    case CXCursor_CharacterLiteral:
    case CXCursor_MemberRef:
    case CXCursor_TypeRef:
        return true;
    case CXCursor_StringLiteral:
        return is_item(syntax);
    case CXCursor_DeclRefExpr:
        return clang.getCursorReferenced(syntax->cursor).kind == CXCursor_EnumConstantDecl;
    case CXCursor_UnaryExpr:
        EACH_CHILD(operand, syntax)
            if (is_expression(operand) && type_is_variably_sized(syntax_type(operand)))
                return false;
        CXEvalResult size = clang.Cursor_Evaluate(syntax->cursor);
        if (size)
            clang.EvalResult_dispose(size);
        return size;
    case CXCursor_InitListExpr:
    case CXCursor_UnexposedExpr:
    case CXCursor_ParenExpr:
    case CXCursor_CStyleCastExpr:
    case CXCursor_UnaryOperator:
    case CXCursor_BinaryOperator:
    case CXCursor_ConditionalOperator:
        if (is_binary(syntax, CXBinaryOperator_Comma))
            return false;
        EACH_CHILD(child, syntax)
            if (!is_constant(child))
                return false;
        return true;
    default:
        return false;
    }
}

/* A declaration of one variable in a block, to whose start `static` can be added. */
static bool takes_static(const Preprocessed *code, const Syntax *variable)
{
    const Syntax *statement = variable->parent;
    uint32_t name = cursor_token(code, variable->cursor), start = declaration_start(code, name);
    if (!statement || statement->kind != CXCursor_DeclStmt || variable->next ||
        statement->parent->kind != CXCursor_CompoundStmt)
        return false;
    return find_outside_brackets(code, start, "__extension__ auto register constexpr , = ;") >
               name &&
           !token_is(code, start, "[") &&
           has_only_attributes(code, variable->cursor, "aligned nonstring unused");
}

bool is_constant_automatic(const Preprocessed *code, const Syntax *variable)
{
    CXType type = syntax_type(variable);
    return type.kind == CXType_ConstantArray && type_is_const(type) &&
           clang.Cursor_hasVarDeclGlobalStorage(variable->cursor) != 1 &&
           type_bytes(type) >= LEAST_AUTOMATIC_BYTES && !type_is_volatile(type) &&
           !clang.Cursor_isNull(clang.Cursor_getVarDeclInitializer(variable->cursor)) &&
           takes_static(code, variable) && is_constant(variable->last);
}

/* The name may be pasted from adjacent strings. */
static ProgmemMeaning meaning_of_section(const Preprocessed *code, uint32_t first)
{
    Text text = {0};
    for (uint32_t token = first; code->tokens.items[token].kind == TOKEN_STRING; token++)
        text_append(&text, spelling_at(code, token).text + 1, spelling_at(code, token).size - 2);
    const char *name = text_string(&text);
    ProgmemMeaning meaning = NOT_PROGMEM;
    if (strcmp(name, ".progmem.data") == 0)
        meaning = PLAIN_PROGMEM;
    else if (is_program_memory_name(name) || is_own_program_memory_name(name))
        meaning = PROGMEM_APART;
    RELEASE(text);
    return meaning;
}

ProgmemMeaning progmem_meaning(const Preprocessed *code, const Attribute *attribute, CXType type)
{
    if (spelling_is(attribute->name, "progmem"))
        return PLAIN_PROGMEM;
    bool may_be = spelling_is(attribute->name, "section") &&
                  predefined_macro(code, "__AVR__").size && type_is_const(type) &&
                  !type_holds_pointers(type) && token_is(code, attribute->token + 1, "(");
    return may_be ? meaning_of_section(code, attribute->token + 2) : NOT_PROGMEM;
}

bool uses_local_typedef(const Syntax *variable)
{
    EACH_CHILD(part, variable) {
        CXCursor named = clang.getCursorReferenced(part->cursor);
        if (part->kind == CXCursor_TypeRef && named.kind == CXCursor_TypedefDecl &&
            clang.getCursorSemanticParent(named).kind == CXCursor_FunctionDecl)
            return true;
    }
    return false;
}

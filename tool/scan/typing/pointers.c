#include "tool/scan/typing/pointers.h"

#include "tool/scan/walk/holders.h"
#include "tool/scan/walk/keys.h"
#include "tool/scan/walk/symbols.h"

PointerId new_pointer(Scanner *scanner)
{
    PUSH(scanner->summary->typed_pointers, (TypedPointer){.is_defined = true});
    return (PointerId)scanner->summary->typed_pointers.count - 1;
}

PointerId moved_pointer(Scanner *scanner, PointerId pointer, int32_t shift)
{
    if (pointer < FIRST_NODE || !shift)
        return pointer;
    PointerId moved = new_pointer(scanner);
    LAST(scanner->summary->typed_pointers).shift = shift;
    add_assignment(scanner, pointer, moved);
    return moved;
}

static PointerId keyed_pointer(Scanner *scanner, Key key, TypedPointer fresh)
{
    uint32_t *number = name_map_at(&scanner->typed_pointers, &key, sizeof key);
    if (!*number) {
        *number = (PointerId)scanner->summary->typed_pointers.count;
        fresh.key = key.name ? key : (Key){key.role, 0, 0, 0};
        PUSH(scanner->summary->typed_pointers, fresh);
    }
    return *number;
}

PointerId parameter_pointer(Scanner *scanner, CXCursor function, unsigned position)
{
    Key key = key_of(scanner, ROLE_PARAMETER, function);
    key.position = position;
    return keyed_pointer(scanner, key, (TypedPointer){.symbol = symbol_node(scanner, function)});
}

PointerId result_pointer(Scanner *scanner, CXCursor function)
{
    return keyed_pointer(scanner, key_of(scanner, ROLE_RESULT, function),
                         (TypedPointer){.symbol = symbol_node(scanner, function)});
}

PointerId held_pointer(Scanner *scanner, CXCursor declaration)
{
    CXType type = declared_type(declaration);
    bool is_parameter = declaration.kind == CXCursor_ParmDecl;
    if (is_parameter ? !type_is_address(type) : innermost_type(type).kind != CXType_Pointer)
        return NO_POINTER;
    if (declaration.kind == CXCursor_FieldDecl) {
        CXType record = declared_type(clang.getCursorSemanticParent(declaration));
        Key key = {ROLE_FIELD, .name = intern(scanner, record_key(record, &scanner->arena))};
        key.member = intern(scanner, cursor_name(declaration, &scanner->arena));
        PointerId field = keyed_pointer(
            scanner, key,
            (TypedPointer){.is_defined = true, .hides_offers = is_kept_apart_by_type(type)});
        scanner->summary->typed_pointers.items[field].field = find_node(scanner, key);
        return field;
    }
    bool is_static = clang.Cursor_hasVarDeclGlobalStorage(declaration) == 1;
    return keyed_pointer(
        scanner, key_of(scanner, ROLE_VARIABLE, declaration),
        (TypedPointer){.symbol = is_static ? symbol_node(scanner, declaration) : NO_POINTER,
                       .is_defined = !is_exported(declaration)});
}

PointerId array_pointer(Scanner *scanner, CXCursor variable)
{
    NodeId array = array_node(scanner, variable);
    if (array == ANYWHERE)
        return ANYWHERE;
    return keyed_pointer(scanner, key_of(scanner, ROLE_ARRAY, variable),
                         (TypedPointer){.array = array, .is_defined = true});
}

static void define(Scanner *scanner, PointerId pointer)
{
    if (pointer >= FIRST_NODE)
        scanner->summary->typed_pointers.items[pointer].is_defined = true;
}

void define_pointers(Scanner *scanner, CXCursor definition)
{
    if (definition.kind == CXCursor_VarDecl) {
        define(scanner, held_pointer(scanner, definition));
        return;
    }
    define(scanner, result_pointer(scanner, definition));
    for (unsigned i = 0; (int)i < clang.Cursor_getNumArguments(definition); i++) {
        PointerId inside = held_pointer(scanner, clang.Cursor_getArgument(definition, i));
        if (!inside)
            continue;
        define(scanner, parameter_pointer(scanner, definition, i));
        add_assignment(scanner, parameter_pointer(scanner, definition, i), inside);
    }
}

void add_rule(Scanner *scanner, RuleKind kind, PointerId a, PointerId b, uint32_t label)
{
    if (LESSER(a, b) >= ANYWHERE && GREATER(a, b) >= FIRST_NODE)
        PUSH(scanner->summary->type_rules, (TypeRule){kind, a, b, label, .owner = scanner->owner});
}

void add_assignment(Scanner *scanner, PointerId from, PointerId to)
{
    add_rule(scanner, RULE_ASSIGN, from, to, 0);
}

void add_access_rule(Scanner *scanner, PointerId pointer, int32_t position, PointerId held,
                     const Syntax *at)
{
    if (pointer < FIRST_NODE)
        return;
    TypeRule rule = {RULE_ACCESS, pointer, held, .position = position, .owner = scanner->owner};
    if (at) {
        rule.label = at->kind == CXCursor_MemberRefExpr ? ACCESS_TO_MEMBER : 0;
        rule.tokens = syntax_tokens(scanner->code, at);
    }
    PUSH(scanner->summary->type_rules, rule);
}

void add_place_rule(Scanner *scanner, PointerId pointer, int32_t position, PointerId held)
{
    PUSH(scanner->summary->type_rules,
         (TypeRule){RULE_PLACE, pointer, held, 0, position, .owner = scanner->owner});
}

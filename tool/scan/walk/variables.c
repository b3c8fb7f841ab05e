#include "tool/scan/walk/variables.h"

#include "tool/scan/kinds.h"
#include "tool/scan/parse_text.h"
#include "tool/scan/walk/annotations.h"
#include "tool/scan/walk/configuration.h"
#include "tool/scan/walk/expressions.h"
#include "tool/scan/walk/functions.h"
#include "tool/scan/walk/guards.h"
#include "tool/scan/walk/initializers.h"
#include "tool/scan/walk/layout.h"
#include "tool/scan/walk/symbols.h"

#include <string.h>

/* Those of the first kind go with the storage; those of the second may stay. */
#define STORAGE_ATTRIBUTES "aligned progmem nonstring"
#define HARMLESS_ATTRIBUTES "unused maybe_unused visibility"

/* Attributes that leave what a variable holds to the code that is analysed. */
#define HARMLESS_VARIABLE_ATTRIBUTES                                                               \
    STORAGE_ATTRIBUTES " " HARMLESS_ATTRIBUTES                                                     \
                       " common deprecated may_alias nocommon packed tls_model uninitialized"

/* One declaration of an array. */
typedef struct {
    Scanner *scanner;
    Syntax *syntax;
    NodeId node;
    DeclarationSite site;
    bool is_aligned, is_progmem;
    bool has_strange_attribute;
} Declarator;

static void pin(const Declarator *declarator, const char *why)
{
    add_array_pin(declarator->scanner, declarator->node, ALWAYS, why,
                  site_of_token(declarator->scanner, declarator->site.name));
}

static void note_storage_attribute(Declarator *declarator, const Attribute *attribute)
{
    DeclarationSite *site = &declarator->site;
    declarator->is_aligned |= spelling_is(attribute->name, "aligned");
    if (site->storage_attribute_count &&
        site->storage_attributes[site->storage_attribute_count - 1].first == attribute->group.first)
        return;
    bool is_own = attribute->group.first > site->name || (site->is_first && site->is_last);
    if (is_own && site->storage_attribute_count < MAX_STORAGE_ATTRIBUTES)
        site->storage_attributes[site->storage_attribute_count++] = attribute->group;
    else
        pin(declarator, "it shares an attribute with other declarators");
}

static void check_attributes(Declarator *declarator)
{
    Scanner *scanner = declarator->scanner;
    Attributes attributes = {0};
    list_attributes(scanner->code, declarator->site.name, &attributes);
    EACH(attribute, attributes) {
        if (attribute->is_of_type && spelling_in(attribute->name, "packed aligned"))
            continue;
        ProgmemMeaning meaning =
            progmem_meaning(scanner->code, attribute, syntax_type(declarator->syntax));
        bool is_progmem = meaning != NOT_PROGMEM;
        declarator->site.names_own_section |= meaning == PROGMEM_APART;
        declarator->is_progmem |= is_progmem;
        declarator->has_strange_attribute |=
            !is_progmem && !spelling_in(attribute->name, HARMLESS_VARIABLE_ATTRIBUTES);
        if (is_progmem || spelling_in(attribute->name, STORAGE_ATTRIBUTES))
            note_storage_attribute(declarator, attribute);
        else if (!spelling_in(attribute->name, HARMLESS_ATTRIBUTES))
            pin(declarator, arena_printf(&scanner->arena, "it has the attribute '%.*s'",
                                         (int)attribute->name.size, attribute->name.text));
    }
    RELEASE(attributes);
}

static bool has_complete_typedef(const Syntax *variable)
{
    return variable->first && variable->first->kind == CXCursor_TypeRef &&
           syntax_type(variable->first).kind == CXType_ConstantArray;
}

static bool is_plain_declarator(const Declarator *declarator)
{
    const DeclarationSite *site = &declarator->site;
    return site->bound_end != NO_TOKEN ||
           (find_outside_brackets(declarator->scanner->code, site->name, "= , ; )") >=
                LESSER(site->equals, site->terminator) &&
            (!type_is_array(syntax_type(declarator->syntax)) ||
             has_complete_typedef(declarator->syntax)));
}

/* Nothing later can name an unnamed struct, such as one that a range check measures. */
static bool declares_name(const Syntax *syntax)
{
    if (syntax->kind == CXCursor_StructDecl || syntax->kind == CXCursor_UnionDecl)
        return !clang.Cursor_isAnonymous(syntax->cursor);
    return clang.isDeclaration(syntax->kind) && syntax->kind != CXCursor_FieldDecl &&
           syntax->kind != CXCursor_StaticAssert && syntax->kind != CXCursor_ParmDecl;
}

static bool declares_type(const Syntax *syntax)
{
    EACH_CHILD(child, syntax)
        if (declares_name(child) || declares_type(child))
            return true;
    return false;
}

static bool bound_declares_type(const Declarator *declarator)
{
    EACH_CHILD(part, declarator->syntax) {
        uint32_t token = cursor_token(declarator->scanner->code, part->cursor);
        if (token > declarator->site.name && token < declarator->site.equals &&
            (declares_name(part) || declares_type(part)))
            return true;
    }
    return false;
}

/* The assembler works them out, so the object shows no relocation. gcc also takes them from a const
 * variable. */
static bool may_hold_label_distances(const Declarator *declarator)
{
    const Syntax *initializer = declarator->syntax->last;
    return declarator->syntax->parent &&
           (contains_kind(initializer, CXCursor_AddrLabelExpr) ||
            (contains_kind(initializer, CXCursor_DeclRefExpr) &&
             contains_kind(declarator->scanner->tree, CXCursor_AddrLabelExpr)));
}

static void check_declaration(Declarator *declarator)
{
    const DeclarationSite *site = &declarator->site;
    CXCursor cursor = declarator->syntax->cursor;
    check_attributes(declarator);
    if (type_is_volatile(syntax_type(declarator->syntax)))
        pin(declarator, "it is volatile");
    if (clang.getCursorTLSKind(cursor) != CXTLS_None)
        pin(declarator, "it is thread-local");
    if (site->equals != NO_TOKEN && declares_type(declarator->syntax->last))
        pin(declarator, "its initializer declares a type");
    if (bound_declares_type(declarator))
        pin(declarator, "its declarator declares a type");
    if (site->equals != NO_TOKEN && may_hold_label_distances(declarator))
        pin(declarator, "it holds distances between labels, which change with the code");
    if (declarator->scanner->pragmas.moved_data || declarator->scanner->pragmas.is_unknown)
        pin(declarator, "a #pragma may put it in a named section");
    if (!is_plain_declarator(declarator) ||
        (site->says_extern && !is_exported(cursor) && declarator->syntax->parent))
        pin(declarator, "its declaration is not understood");
    if (is_exported(cursor) && !site->says_extern && !(site->is_first && site->is_last))
        pin(declarator, "it is exported and shares its declaration with other variables");
}

static void describe_type(Array *array, CXType type)
{
    array->bytes = type_bytes(type);
    array->length = type_is_array(type) ? (uint64_t)clang.getArraySize(type) : 1;
    array->is_const = type_is_const(type);
    for (; type_is_array(type); type = pointee_type(type)) {
        array->rank++;
        array->row_length = (uint32_t)clang.getArraySize(type);
    }
    array->element_bytes = type_bytes(type);
    array->align = (uint32_t)GREATER(clang.Type_getAlignOf(type), 1);
    array->is_scalar = scalar_kind(type, &array->kind);
    bool is_sole_of_its_size = type.kind == CXType_Int || type.kind == CXType_UInt ||
                               type.kind == CXType_Short || type.kind == CXType_UShort;
    array->is_plain_integer = array->is_scalar && array->kind != CP_FLOAT &&
                              type.kind != CXType_Bool &&
                              (array->element_bytes == 1 || is_sole_of_its_size);
}

static void add_definition(Declarator *declarator)
{
    Scanner *scanner = declarator->scanner;
    CXCursor cursor = declarator->syntax->cursor;
    CXType type = syntax_type(declarator->syntax);
    Array array = {.node = declarator->node,
                   .element = element_hash(type),
                   .has_aligned_elements = type_is_aligned_by_hand(type),
                   .name = intern(scanner, cursor_name(cursor, &scanner->arena)),
                   .site = site_of_token(scanner, declarator->site.name),
                   .equals = declarator->site.equals,
                   .is_exported = is_exported(cursor),
                   .is_local = declarator->syntax->parent != NULL,
                   .is_automatic = declarator->site.is_automatic,
                   .has_own_alignment =
                       declarator->is_aligned || has_attribute(scanner->code, cursor, "aligned"),
                   .space =
                       declarator->is_progmem || has_attribute(scanner->code, cursor, "progmem")
                           ? SPACE_PROGMEM
                           : SPACE_DEFAULT};
    describe_type(&array, type);
    array.fields = list_field_layouts(scanner, innermost_type(type));
    array.has_own_alignment |= clang.Type_getAlignOf(clang.getCursorType(cursor)) > array.align;
    const char *spelled = libclang_string(clang.getTypeSpelling(type), &scanner->arena);
    if (strstr(spelled, "address_space(1)") && scanner->summary->target.machine.cpu == CP_CPU_AVR)
        array.space = SPACE_FLASH;
    else if (strstr(spelled, "address_space"))
        pin(declarator, "it is in an address space of its own");
    if (!array.element_bytes || !array.bytes)
        pin(declarator, "it is empty");
    const char *kept = read_annotations(scanner->trace, &declarator->site, &array.annotations);
    const char *configured = kept ? NULL : check_configuration(scanner, &declarator->site, &array);
    if (kept)
        pin(declarator, kept);
    if (configured)
        add_array_pin(scanner, array.node, IF_RECONFIGURED, configured, array.site);
    if (!kept && !configured)
        write_guards(scanner, declarator->syntax, &declarator->site, &array);
    PUSH(scanner->summary->arrays, array);
}

/* True if its attributes put it in program memory, and do nothing strange besides. */
static bool declare_array(Scanner *scanner, Syntax *variable, NodeId node)
{
    uint32_t name = cursor_token(scanner->code, variable->cursor);
    if ((*name_map_at(&scanner->seen_tokens, &name, sizeof name))++)
        return false;
    Declarator declarator = {scanner, variable, node, .site = find_site(scanner->code, name)};
    declarator.site.is_automatic = clang.Cursor_hasVarDeclGlobalStorage(variable->cursor) != 1;
    declarator.site.holds_type |= uses_local_typedef(variable);
    check_declaration(&declarator);
    PUSH(scanner->summary->declarations, (Declaration){node, declarator.site, scanner->top.first});
    if (declarator.site.equals != NO_TOKEN)
        add_definition(&declarator);
    return declarator.is_progmem && !declarator.has_strange_attribute;
}

static void declare_variable(Scanner *scanner, const Syntax *variable, bool is_static,
                             bool is_initialized, bool is_plain_progmem)
{
    NodeId node = variable_node(scanner, variable->cursor);
    if (is_initialized || clang.Cursor_hasVarDeclExternalStorage(variable->cursor) != 1)
        add_flags(scanner, node, NODE_DEFINED);
    if ((is_plain_progmem ||
         has_only_attributes(scanner->code, variable->cursor, HARMLESS_VARIABLE_ATTRIBUTES)) &&
        !(is_static && (scanner->pragmas.moved_data || scanner->pragmas.is_unknown)))
        return;
    bool is_only_weak =
        !(scanner->summary->nodes.items[node].flags & NODE_ARRAY) && !scanner->pragmas.moved_data &&
        !scanner->pragmas.is_unknown &&
        has_only_attributes(scanner->code, variable->cursor, HARMLESS_VARIABLE_ATTRIBUTES " weak");
    add_flags(scanner, node, is_only_weak ? NODE_WEAK : NODE_EXPOSED);
    if (is_static)
        add_flags(scanner, scanner->owner, NODE_ROOT);
    /* One that is bound to a register finds there what the caller left. */
    else if (has_attribute(scanner->code, variable->cursor, "asm"))
        note_register_access(scanner);
}

void walk_variable(Scanner *scanner, Syntax *variable)
{
    bool is_static = clang.Cursor_hasVarDeclGlobalStorage(variable->cursor) == 1;
    bool is_initialized =
        !clang.Cursor_isNull(clang.Cursor_getVarDeclInitializer(variable->cursor));
    Syntax *initializer = is_initialized ? variable->last : NULL;
    if (is_constant_automatic(scanner->code, variable))
        mention_symbol(scanner, variable->cursor);
    NodeId array = array_node(scanner, variable->cursor);
    bool is_plain_progmem = array != ANYWHERE && declare_array(scanner, variable, array);
    /* A compiler may give a const automatic array or struct static storage, and a symbol. */
    CXType type = syntax_type(variable);
    if ((is_static || type_is_array(type) || (type.kind == CXType_Record && type_is_const(type))) &&
        clang.isCursorDefinition(variable->cursor)) {
        const char *name = cursor_name(variable->cursor, &scanner->arena);
        ++*name_map_at(&scanner->static_names, name, strlen(name));
    }
    declare_variable(scanner, variable, is_static, is_initialized, is_plain_progmem);
    for (Syntax *type_part = variable->first; type_part != initializer; type_part = type_part->next)
        walk(scanner, type_part);
    if (!initializer)
        return;
    bool was_static = scanner->in_static_initializer;
    scanner->in_static_initializer = is_static;
    Location own = location_of_variable(scanner, variable->cursor);
    walk_initializer(scanner, initializer, own, type);
    if (innermost_type(type).kind == CXType_Record &&
        may_be_cut_short(scanner->code, syntax_tokens(scanner->code, initializer).first))
        use_as_number(scanner, CONSTRAINT_STORE, own, ANY_BYTES);
    scanner->in_static_initializer = was_static;
}

#include "tool/scan/walk/loads.h"

#include "tool/scan/walk/symbols.h"

enum { MAX_COPIED_BYTES = 256 };

/* Whether a reader that stands just before the present declaration can name the type. */
static bool is_declared_earlier(const Scanner *scanner, CXType type)
{
    CXCursor declaration = clang.getTypeDeclaration(type);
    return clang.getCursorLinkage(declaration) != CXLinkage_NoLinkage &&
           clang.getCursorLexicalParent(declaration).kind != CXCursor_FunctionDecl &&
           cursor_token(scanner->code, declaration) < scanner->top.first;
}

static const char *user_type_name(Scanner *scanner, CXType type)
{
    return is_declared_earlier(scanner, type) ? type_name(type, &scanner->arena) : NULL;
}

/* Notes the size of each aligned scalar at its first byte. */
static void mark_scalars(CXType type, uint64_t offset, uint64_t total, Leaf *by_byte)
{
    CpKind kind = CP_UNSIGNED;
    uint64_t bytes = type_bytes(type);
    if (type_is_array(type)) {
        uint64_t step = type_bytes(pointee_type(type));
        for (uint64_t at = 0; step && at < bytes; at += step)
            mark_scalars(pointee_type(type), offset + at, total, by_byte);
    } else if (type.kind == CXType_Record) {
        Cursors fields = {0};
        list_fields(type, &fields);
        EACH(field, fields)
            if (!clang.Cursor_isBitField(*field))
                mark_scalars(declared_type(*field),
                             offset + (uint64_t)clang.Cursor_getOffsetOfField(*field) / 8, total,
                             by_byte);
        RELEASE(fields);
    } else if ((type.kind == CXType_Pointer || scalar_kind(type, &kind)) && offset % bytes == 0 &&
               total % bytes == 0 && offset < total && !by_byte[offset].bits) {
        by_byte[offset] = (Leaf){.bits = (uint32_t)bytes * 8, .kind = kind};
    }
}

/* A copied struct is cut into its scalars, and single bytes for all else. */
static const char *describe_struct(Scanner *scanner, const Place *place, Read *read)
{
    uint64_t bytes = type_bytes(place->type);
    if (!bytes || bytes > MAX_COPIED_BYTES)
        return NULL;
    Leaf by_byte[MAX_COPIED_BYTES] = {{0}};
    mark_scalars(place->type, 0, bytes, by_byte);
    for (uint32_t at = 0; at < bytes; at += LAST(scanner->summary->leaves).bits / 8)
        PUSH(scanner->summary->leaves,
             (Leaf){place->bit_offset + at * 8, GREATER(by_byte[at].bits, 8), by_byte[at].kind});
    read->struct_bytes = (uint32_t)bytes;
    read->needs_declared_type = true;
    return user_type_name(scanner, place->type);
}

/* A narrow bit-field is promoted to int (C11 6.3.1.1), and so is the type given here. gcc
 * computes with a wide one in its own width. */
static const char *bit_field_type(Scanner *scanner, const Place *place, CpKind kind)
{
    const Target *target = &scanner->summary->target;
    uint32_t width = place->bit_field_width;
    if (!target->has_usual_bit_fields)
        return NULL;
    if (width >= target->model.int_bits)
        return (place->type.kind == CXType_Int || place->type.kind == CXType_UInt)
                   ? type_name(place->type, &scanner->arena)
                   : NULL;
    if (width > 16 || kind == CP_UNSIGNED)
        return "int";
    return integer_type(&target->model, width <= 8 ? 8 : 16, true);
}

static const char *describe_scalar(Scanner *scanner, const Place *place, Read *read)
{
    Leaf leaf = {place->bit_offset, (uint32_t)type_bytes(place->type) * 8, CP_UNSIGNED};
    if (!scalar_kind(place->type, &leaf.kind))
        return NULL;
    if (place->bit_field_width)
        leaf.bits = place->bit_field_width;
    PUSH(scanner->summary->leaves, leaf);
    if (place->bit_field_width && leaf.kind == CP_UNSIGNED &&
        leaf.bits < scanner->summary->target.model.int_bits)
        read->mask = (UINT32_C(1) << leaf.bits) - 1;
    if (place->bit_field_width)
        return bit_field_type(scanner, place, leaf.kind);
    const char *name =
        place->type.kind == CXType_Enum ? user_type_name(scanner, place->type) : NULL;
    read->needs_declared_type = name != NULL;
    return name ? name : type_name(underlying_type(place->type), &scanner->arena);
}

static bool is_made_of_earlier_types(const Scanner *scanner, CXType type)
{
    type = clang.getCanonicalType(type);
    if (type.kind == CXType_Record || type.kind == CXType_Enum)
        return is_declared_earlier(scanner, type);
    if (type_is_address(type) && !type_is_function(type))
        return !type_is_variably_sized(type) &&
               is_made_of_earlier_types(scanner, pointee_type(type));
    if (!type_is_function(type))
        return type.kind <= CXType_LongDouble && type.kind >= CXType_Void;
    bool is_made = is_made_of_earlier_types(scanner, clang.getResultType(type));
    for (int i = 0; i < clang.getNumArgTypes(type); i++)
        is_made &= is_made_of_earlier_types(scanner, clang.getArgType(type, (unsigned)i));
    return is_made;
}

static const char *describe_pointer(Scanner *scanner, const Place *place, Read *read)
{
    uint32_t bits = scanner->summary->target.model.pointer_bits;
    const char *name = libclang_string(clang.getTypeSpelling(clang.getUnqualifiedType(place->type)),
                                       &scanner->arena);
    if (type_bytes(place->type) * 8 != bits || strchr(name, ':') || strstr(name, "address_space") ||
        !is_made_of_earlier_types(scanner, place->type))
        return NULL;
    PUSH(scanner->summary->leaves, (Leaf){place->bit_offset, bits, CP_UNSIGNED});
    read->needs_declared_type = true;
    return arena_printf(&scanner->arena, "__typeof__(%s)", name);
}

static bool describe_value(Scanner *scanner, const Place *place, Read *read)
{
    Summary *summary = scanner->summary;
    read->leaves.first = (uint32_t)summary->leaves.count;
    const char *type = place->type.kind == CXType_Record    ? describe_struct(scanner, place, read)
                       : place->type.kind == CXType_Pointer ? describe_pointer(scanner, place, read)
                                                            : describe_scalar(scanner, place, read);
    read->leaves.count = (uint32_t)summary->leaves.count - read->leaves.first;
    if (type)
        read->type = intern(scanner, type);
    return type != NULL;
}

/* Elsewhere, each compiler keeps its own idea of a bit-field's type. */
static bool is_promoted(const Syntax *bit_field)
{
    const Syntax *consumer = consumer_of(bit_field);
    return !is_binary(consumer, CXBinaryOperator_Comma) &&
           consumer->kind != CXCursor_CompoundStmt && consumer->kind != CXCursor_LabelStmt &&
           consumer->kind != CXCursor_GenericSelectionExpr &&
           consumer->kind != CXCursor_UnexposedExpr;
}

/* Arithmetic and comparison need the floating-point unit anyway. */
static bool is_computed_with(const Syntax *read)
{
    const Syntax *consumer = consumer_of(read);
    return type_is_floating(syntax_type(read)) &&
           (consumer->kind == CXCursor_CompoundAssignOperator ||
            (consumer->kind == CXCursor_BinaryOperator &&
             !is_binary(consumer, CXBinaryOperator_Assign) &&
             !is_binary(consumer, CXBinaryOperator_Comma)));
}

/* A typedef may promise less alignment than its type has, and a packed struct does. */
static uint32_t load_alignment(const Place *place, const Syntax *at)
{
    if (place->bit_field_width || place->members.rank > 1)
        return 0;
    uint32_t align = (uint32_t)GREATER(clang.Type_getAlignOf(clang.getCursorType(at->cursor)), 1);
    if (place->in_member)
        align |= place->member_align | place->bit_offset / 8 |
                 (place->members.rank ? place->members.strides[0] : 0);
    return align & -align;
}

static bool is_in_loop(const Syntax *syntax)
{
    while (
        syntax && syntax->kind != CXCursor_ForStmt && syntax->kind != CXCursor_WhileStmt &&
        (syntax->kind != CXCursor_DoStmt || uncast(syntax->last)->kind == CXCursor_IntegerLiteral))
        syntax = syntax->parent;
    return syntax;
}

static void add_read(Scanner *scanner, const Place *place, const Syntax *at, bool is_from_progmem)
{
    Summary *summary = scanner->summary;
    uint64_t size = place->bit_field_width ? 1 : GREATER(type_bytes(place->type), 1);
    Read read = {.node = place->pointer,
                 .owner = scanner->owner,
                 .site = site_of(scanner, at),
                 .bytes = interval_add(place->offset, (Interval){0, (int64_t)size - 1}),
                 .tokens = syntax_tokens(scanner->code, at),
                 .name_token = place->name_use ? summary->name_uses.items[place->name_use - 1].token
                                               : NO_TOKEN,
                 .top_level = scanner->top.first,
                 .terms = {(uint32_t)summary->terms.count, place->term_count},
                 .members = place->members,
                 .path = intern(scanner, place->path),
                 .bit_offset = place->bit_offset,
                 .is_constant = place->is_constant,
                 .is_in_loop = is_in_loop(at),
                 .is_from_progmem = is_from_progmem};
    /* libclang visits some expressions twice, such as the first operand of `?:`. */
    if ((*name_map_at(&scanner->seen_tokens, &read.tokens, sizeof read.tokens))++)
        return;
    read.is_rewritable = place->is_rewritable && (!place->bit_field_width || is_promoted(at)) &&
                         describe_value(scanner, place, &read);
    read.has_literal_index = place->is_constant && !place->uses_variable &&
                             type_is_integer(place->type) && !place->bit_field_width;
    read.literal_index = read.has_literal_index ? (uint64_t)place->index : 0;
    read.avoids_float_unit = summary->target.machine.has_float_unit &&
                             !summary->target.has_operating_system &&
                             type_holds_floats(place->type) && !is_computed_with(at);
    read.element_bytes = place->in_member ? place->step.bytes : (uint32_t)LESSER(size, INT32_MAX);
    read.load_align = read.is_rewritable && !is_from_progmem ? load_alignment(place, at) : 0;
    read.is_cast =
        place->type.kind != CXType_Pointer && consumer_of(at)->kind == CXCursor_CStyleCastExpr;
    for (uint32_t i = 0; i < place->term_count; i++)
        PUSH(summary->terms, place->terms[i]);
    PUSH(summary->reads, read);
}

/* As an extension, compilers fold `t[1]` where C wants a constant. */
static bool must_fold(Scanner *scanner, const Syntax *read)
{
    for (const Syntax *inner = read, *outer; (outer = inner->parent); inner = outer) {
        if (outer->kind == CXCursor_EnumConstantDecl || outer->kind == CXCursor_FieldDecl ||
            outer->kind == CXCursor_StaticAssert ||
            (outer->kind == CXCursor_CaseStmt && inner != outer->last) ||
            (outer->kind == CXCursor_CallExpr &&
             token_is(scanner->code, cursor_token(scanner->code, outer->cursor),
                      "__builtin_constant_p")))
            return true;
    }
    return scanner->tree->kind != CXCursor_FunctionDecl;
}

void note_read(Scanner *scanner, const Place *place, const Syntax *at)
{
    note_dereference(scanner, place);
    if (place->pointer < FIRST_NODE)
        return;
    if (scanner->in_static_initializer || (place->is_constant && must_fold(scanner, at)))
        add_access(scanner, place->pointer, USE_PIN, UNBOUNDED, "an element is used as a constant",
                   at);
    else if (clang.isVolatileQualifiedType(place->type))
        add_access(scanner, place->pointer, USE_PIN, UNBOUNDED, "it is read as volatile", at);
    else
        add_read(scanner, place, at, false);
}

void note_write(Scanner *scanner, const Place *place, const Syntax *write)
{
    CpKind kind = CP_UNSIGNED;
    size_t known = scanner->summary->reads.count;
    note_dereference(scanner, place);
    Place field = *place;
    field.type = underlying_type(place->type); /* gcc adds no may_alias to an enum */
    /* One whole number of each element can live in an array of its own. */
    if (place->pointer >= FIRST_NODE && place->is_rewritable && place->in_member &&
        !place->members.rank && !place->bit_field_width && scalar_kind(place->type, &kind) &&
        !clang.isVolatileQualifiedType(place->type))
        add_read(scanner, &field, unwrapped(write->first), false);
    if (scanner->summary->reads.count > known && LAST(scanner->summary->reads).is_rewritable) {
        LAST(scanner->summary->reads).is_write = true;
        return;
    }
    scanner->summary->reads.count = known;
    add_access(scanner, place->pointer, USE_WRITE, UNBOUNDED, "it is written", write);
}

static Syntax *declared_in(const Scanner *scanner, const Syntax *statement, const char *name)
{
    Syntax *variable = statement && statement->kind == CXCursor_DeclStmt ? statement->first : NULL;
    bool matches =
        variable && token_is(scanner->code, cursor_token(scanner->code, variable->cursor), name);
    return matches ? variable : NULL;
}

/* (__extension__({ uint16_t __addr16 = (uint16_t)(ADDRESS); TYPE __result; asm(...); __result; }))
 */
Syntax *progmem_address(const Scanner *scanner, Syntax *expression)
{
    if (scanner->summary->target.machine.cpu != CP_CPU_AVR ||
        expression->kind != CXCursor_ParenExpr ||
        !is_unary(expression->first, CXUnaryOperator_Extension) ||
        expression->first->first->kind != CXCursor_StmtExpr)
        return NULL;
    Syntax *statement = expression->first->first->first->first;
    Syntax *address = declared_in(scanner, statement, "__addr16");
    if (!address || !address->last || !declared_in(scanner, statement->next, "__result") ||
        !statement->next->next || statement->next->next->kind != CXCursor_GCCAsmStmt)
        return NULL;
    Syntax *pointer = unwrapped(address->last);
    while (pointer->kind == CXCursor_CStyleCastExpr && type_is_integer(syntax_type(pointer)))
        pointer = unwrapped(pointer->last);
    return type_is_address(syntax_type(pointer)) ? pointer : NULL;
}

bool walk_progmem_read(Scanner *scanner, Syntax *expression)
{
    Syntax *pointer = progmem_address(scanner, expression);
    if (!pointer)
        return false;
    Place place = is_unary(pointer, CXUnaryOperator_AddrOf) ? place_of(scanner, pointer->first)
                                                            : place_pointed_to(scanner, pointer);
    CXType loaded = syntax_type(expression);
    place.is_rewritable &= !place.is_array && type_bytes(place.type) == type_bytes(loaded);
    /* A pointer in flash comes back as an integer. */
    add_mark(scanner, place.slot, NODE_EXPOSED);
    expose_type(scanner, place.type);
    place.step.stride =
        place.in_member || type_bytes(place.type) == type_bytes(loaded) ? place.step.stride : 1;
    note_dereference(scanner, &place);
    place.type = loaded;
    if (place.pointer >= FIRST_NODE)
        add_read(scanner, &place, expression, true);
    return true;
}

#include "tool/scan/walk/loads.h"

#include "tool/scan/numbers.h"
#include "tool/scan/walk/read_types.h"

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
    align |= place->member_align | place->bit_offset / 8 |
             (place->members.rank ? place->members.strides[0] : 0);
    return align & -align;
}

bool is_in_loop(const Syntax *syntax)
{
    while (
        syntax && syntax->kind != CXCursor_ForStmt && syntax->kind != CXCursor_WhileStmt &&
        (syntax->kind != CXCursor_DoStmt || uncast(syntax->last)->kind == CXCursor_IntegerLiteral))
        syntax = syntax->parent;
    return syntax;
}

bool is_partly_in_system_header(const Preprocessed *code, TokenRange tokens)
{
    for (uint32_t token = tokens.first; token <= tokens.last; token++)
        if (code->tokens.items[token].in_system_header)
            return true;
    return false;
}

static void add_read(Scanner *scanner, const Place *place, const Syntax *at, bool is_from_progmem)
{
    Summary *summary = scanner->summary;
    uint64_t size = place->bit_field_width ? 1 : GREATER(type_bytes(place->type), 1);
    Read read = {.node = place->pointer,
                 .owner = scanner->owner,
                 .site = site_of(scanner, at),
                 .bytes = interval_add(place->offset, (Interval){0, (int64_t)size - 1}),
                 .shift = place->shift,
                 .element = element_hash(place->element),
                 .element_bytes = bounded_type_bytes(place->element),
                 .tokens = syntax_tokens(scanner->code, at),
                 .name_token = place->name_use ? summary->name_uses.items[place->name_use - 1].token
                                               : NO_TOKEN,
                 .top_level = scanner->top.first,
                 .terms = {(uint32_t)summary->terms.count, place->term_count},
                 .members = place->members,
                 .path = intern(scanner, place->path),
                 .bit_offset = place->bit_offset,
                 .is_constant = place->is_constant,
                 .parity = place->in_member ? PARITY_UNKNOWN : place->parity,
                 .is_in_loop = is_in_loop(at),
                 .is_from_progmem = is_from_progmem};
    /* libclang visits some expressions twice, such as the first operand of `?:`. */
    if ((*name_map_at(&scanner->seen_tokens, &read.tokens, sizeof read.tokens))++)
        return;
    read.is_rewritable = place->is_rewritable && (!place->bit_field_width || is_promoted(at)) &&
                         !is_partly_in_system_header(scanner->code, read.tokens) &&
                         describe_value(scanner, place, &read);
    read.has_literal_index = place->is_constant && !place->uses_variable &&
                             type_is_integer(place->type) && !place->bit_field_width;
    read.literal_index = read.has_literal_index ? (uint64_t)place->index : 0;
    read.avoids_float_unit = summary->target.machine.has_float_unit &&
                             !summary->target.has_operating_system &&
                             type_holds_floats(place->type) && !is_computed_with(at);
    if (read.is_rewritable && !place->name_use)
        read.layout_claim = claim_layout(scanner, place, &read);
    read.load_align = read.is_rewritable && !is_from_progmem ? load_alignment(place, at) : 0;
    read.is_cast =
        place->type.kind != CXType_Pointer && consumer_of(at)->kind == CXCursor_CStyleCastExpr;
    for (uint32_t i = 0; i < place->term_count; i++)
        PUSH(summary->terms, place->terms[i]);
    PUSH(summary->reads, read);
}

bool must_fold(Scanner *scanner, const Syntax *read)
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
    if (place->pointer < FIRST_NODE)
        return;
    if (scanner->in_static_initializer || (place->is_constant && must_fold(scanner, at)))
        add_pin(scanner, place->pointer, "an element is used as a constant", at);
    else if (clang.isVolatileQualifiedType(place->type))
        add_pin(scanner, place->pointer, "it is read as volatile", at);
    else
        add_read(scanner, place, at, false);
}

void note_write(Scanner *scanner, const Place *place, const Syntax *write)
{
    CpKind kind = CP_UNSIGNED;
    size_t known = scanner->summary->reads.count;
    Place field = *place;
    field.type = underlying_type(place->type); /* gcc adds no may_alias to an enum */
    /* One whole number or pointer of each element can live in an array of its own. */
    bool is_scalar = place->type.kind == CXType_Pointer || scalar_kind(place->type, &kind);
    if (place->pointer >= FIRST_NODE && place->is_rewritable && place->in_member &&
        !place->members.rank && !place->bit_field_width && is_scalar &&
        !clang.isVolatileQualifiedType(place->type))
        add_read(scanner, &field, unwrapped(write->first), false);
    if (scanner->summary->reads.count > known && LAST(scanner->summary->reads).is_rewritable) {
        LAST(scanner->summary->reads).is_write = true;
        return;
    }
    scanner->summary->reads.count = known;
    add_use(scanner, (Use){place->pointer, USE_WRITE, .bytes = UNBOUNDED}, "it is written", write);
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

/* Gives the place that the expression reads with pgm_read. */
static Place read_from_progmem(Scanner *scanner, Syntax *expression, Syntax *pointer)
{
    Place place = is_unary(pointer, CXUnaryOperator_AddrOf) ? place_of(scanner, pointer->first)
                                                            : place_pointed_to(scanner, pointer);
    CXType loaded = syntax_type(expression);
    place.is_rewritable &= !place.is_array && type_bytes(place.type) == type_bytes(loaded);
    place.type = loaded;
    if (place.pointer >= FIRST_NODE)
        add_read(scanner, &place, expression, true);
    /* It is another name for that field, and the address is in flash, where no variable is. */
    add_flags(scanner, place.location.field, NODE_EXPOSED);
    if (place.location.is_variable)
        place.location = (Location){.base = ANYWHERE};
    return place;
}

bool walk_progmem_read(Scanner *scanner, Syntax *expression)
{
    Syntax *pointer = progmem_address(scanner, expression);
    if (pointer) {
        Place place = read_from_progmem(scanner, expression, pointer);
        use_as_number(scanner, CONSTRAINT_LOAD, place.location, bounded_type_bytes(place.type));
    }
    return pointer;
}

NodeId load_number_as_pointer(Scanner *scanner, Syntax *number)
{
    if (!is_word(scanner, syntax_type(number)))
        return NO_POINTER;
    number = word_behind_casts(scanner, number);
    Syntax *in_flash = progmem_address(scanner, number);
    if (!in_flash &&
        !(is_lvalue(number) && !clang.Cursor_isBitField(clang.getCursorReferenced(number->cursor))))
        return NO_POINTER;
    Place place =
        in_flash ? read_from_progmem(scanner, number, in_flash) : place_of(scanner, number);
    if (!in_flash)
        note_read(scanner, &place, number);
    return or_address_zero(scanner, load_pointer(scanner, place.location, number), number,
                           in_flash);
}

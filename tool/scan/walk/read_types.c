#include "tool/scan/walk/read_types.h"

#include <inttypes.h>
#include <string.h>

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

bool describe_value(Scanner *scanner, const Place *place, Read *read)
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

Name claim_layout(Scanner *scanner, const Place *place, const Read *read)
{
    Text claim = {0};
    const char *type = place->in_member ? user_type_name(scanner, place->element)
                                        : summary_string(scanner->summary, read->type);
    if (!type || place->bit_field_width)
        return 0;
    text_printf(&claim, "sizeof(%s) == %" PRIu32, type, read->element_bytes);
    if (place->in_member)
        text_printf(&claim,
                    " && __builtin_offsetof(%s, %s) == %" PRIu32
                    " && sizeof(((%s *)0)->%s) == %" PRIu64,
                    type, place->designator + 1, place->bit_offset / 8, type, place->designator + 1,
                    type_bytes(place->type));
    const char *end = place->designator;
    for (uint32_t i = 0; i < place->members.rank; i++) {
        end = strchr(end, ']') + 1;
        text_printf(&claim, " && sizeof(((%s *)0)->%.*s) == %" PRIu32, type,
                    (int)(end - place->designator) - 1, place->designator + 1,
                    place->members.strides[i]);
    }
    return intern(scanner, text_finish(&claim, &scanner->arena));
}

#include "tool/scan/walk/layout.h"

static void add_members(Scanner *scanner, CXType record, const char *path, uint64_t bit_offset);

static void add_member(Scanner *scanner, CXType type, const char *path, uint64_t bit_offset)
{
    if (!type_bytes(type))
        return;
    PUSH(scanner->summary->fields,
         (FieldLayout){intern(scanner, path), bit_offset, type_bytes(type) * 8, false});
    if (type_is_array(type))
        add_member(scanner, pointee_type(type), arena_printf(&scanner->arena, "%s[0]", path),
                   bit_offset);
    else if (type.kind == CXType_Record)
        add_members(scanner, type, path, bit_offset);
}

static void add_members(Scanner *scanner, CXType record, const char *path, uint64_t bit_offset)
{
    Cursors fields = {0};
    list_fields(record, &fields);
    EACH(field, fields) {
        CXType type = declared_type(*field);
        const char *name = cursor_name(*field, &scanner->arena);
        const char *inner = arena_printf(&scanner->arena, "%s.%s", path, name);
        uint64_t offset = bit_offset + (uint64_t)clang.Cursor_getOffsetOfField(*field);
        if (clang.Cursor_isAnonymousRecordDecl(clang.getTypeDeclaration(type)))
            add_members(scanner, type, path, offset);
        else if (!clang.Cursor_isBitField(*field))
            add_member(scanner, type, inner, offset);
        else if (*name)
            PUSH(scanner->summary->fields,
                 (FieldLayout){intern(scanner, inner), offset,
                               (uint64_t)clang.getFieldDeclBitWidth(*field), true});
    }
    RELEASE(fields);
}

Slice list_field_layouts(Scanner *scanner, CXType record)
{
    uint32_t first = (uint32_t)scanner->summary->fields.count;
    if (record.kind == CXType_Record)
        add_members(scanner, record, "", 0);
    return (Slice){first, (uint32_t)scanner->summary->fields.count - first};
}

#include "tool/scan/types.h"

#include "core/support/name_map.h"

#include <string.h>

bool type_is_array(CXType type)
{
    return type.kind == CXType_ConstantArray || type.kind == CXType_IncompleteArray ||
           type.kind == CXType_VariableArray;
}

bool type_is_address(CXType type)
{
    return type.kind == CXType_Pointer || type_is_array(type) ||
           type.kind == CXType_FunctionProto || type.kind == CXType_FunctionNoProto;
}

CXType underlying_type(CXType type)
{
    if (type.kind != CXType_Enum)
        return type;
    return clang.getCanonicalType(clang.getEnumDeclIntegerType(clang.getTypeDeclaration(type)));
}

bool type_is_integer(CXType type)
{
    return type.kind == CXType_Enum || (type.kind >= CXType_Bool && type.kind <= CXType_Int128);
}

bool type_is_signed(CXType type)
{
    type = underlying_type(type);
    return type.kind >= CXType_Char_S && type.kind <= CXType_Int128;
}

bool type_is_variably_sized(CXType type)
{
    for (; type.kind == CXType_Pointer || type_is_array(type); type = pointee_type(type))
        if (type.kind == CXType_VariableArray)
            return true;
    return false;
}

bool type_is_union(CXType type)
{
    return type.kind == CXType_Record && clang.getTypeDeclaration(type).kind == CXCursor_UnionDecl;
}

/* A canonical array holds the qualifiers of its elements. */
bool type_is_const(CXType type)
{
    return clang.isConstQualifiedType(type) || clang.isConstQualifiedType(innermost_type(type));
}

static bool has_volatile_member(CXType record)
{
    Cursors fields = {0};
    list_fields(record, &fields);
    bool found = false;
    EACH(field, fields)
        found = found || type_is_volatile(declared_type(*field));
    RELEASE(fields);
    return found;
}

bool type_is_volatile(CXType type)
{
    CXType element = innermost_type(type);
    return clang.isVolatileQualifiedType(type) || clang.isVolatileQualifiedType(element) ||
           element.kind == CXType_Atomic ||
           (element.kind == CXType_Record && has_volatile_member(element));
}

CXType pointee_type(CXType type)
{
    if (type.kind != CXType_Pointer && !type_is_array(type))
        return type;
    return clang.getCanonicalType(type_is_array(type) ? clang.getArrayElementType(type)
                                                      : clang.getPointeeType(type));
}

CXType innermost_type(CXType type)
{
    while (type_is_array(type))
        type = pointee_type(type);
    return type;
}

CXType record_behind(CXType type)
{
    while (type.kind == CXType_Pointer || type.kind == CXType_Atomic || type_is_array(type))
        type = type.kind == CXType_Atomic ? clang.getCanonicalType(clang.Type_getValueType(type))
                                          : pointee_type(type);
    return type.kind == CXType_Record ? type : (CXType){.kind = CXType_Invalid};
}

uint64_t type_bytes(CXType type)
{
    long long size = type.kind == CXType_Invalid ? 0 : clang.Type_getSizeOf(type);
    return size > 0 ? (uint64_t)size : 0;
}

static enum CXVisitorResult add_field(CXCursor field, CXClientData fields)
{
    PUSH(*(Cursors *)fields, field);
    return CXVisit_Continue;
}

void list_fields(CXType record, Cursors *fields)
{
    clang.Type_visitFields(record, add_field, fields);
}

const char *type_name(CXType type, Arena *arena)
{
    const char *name =
        libclang_string(clang.getTypeSpelling(clang.getUnqualifiedType(type)), arena);
    if (type.kind == CXType_Bool)
        return "_Bool";
    return strpbrk(name, "(:") ? NULL : name;
}

const char *record_key(CXType record, Arena *arena)
{
    const char *name = type_name(record, arena);
    if (name && strchr(name, ' '))
        return name;
    Text key = {0};
    Cursors fields = {0};
    list_fields(record, &fields);
    EACH(field, fields) {
        const char *member = cursor_name(*field, arena);
        text_printf(&key, "%s,", strchr(member, '(') ? "" : member);
    }
    RELEASE(fields);
    return text_finish(&key, arena);
}

/* Integers of one size count as one type: each read says how it takes the bits. */
uint64_t element_hash(CXType address, Arena *arena)
{
    CXType pointee = pointee_type(address), element = innermost_type(pointee);
    uint64_t hash = hash_number(type_bytes(element), type_is_integer(element) ? 0 : element.kind);
    return element.kind == CXType_Record ? hash_string(hash, record_key(element, arena)) : hash;
}

bool scalar_kind(CXType type, CpKind *kind)
{
    uint64_t bytes = type_bytes(type);
    if (type.kind == CXType_Float || type.kind == CXType_Double || type.kind == CXType_LongDouble) {
        *kind = CP_FLOAT;
        return bytes == 4 || bytes == 8;
    }
    *kind = type_is_signed(type) ? CP_SIGNED : CP_UNSIGNED;
    return type_is_integer(type) && bytes && bytes <= 8;
}

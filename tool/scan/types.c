#include "tool/scan/types.h"

#include "tool/summary/summary.h"

#include "core/support/name_map.h"

#include <inttypes.h>
#include <string.h>

bool type_is_array(CXType type)
{
    return type.kind == CXType_ConstantArray || type.kind == CXType_IncompleteArray ||
           type.kind == CXType_VariableArray;
}

bool type_is_address(CXType type)
{
    return type.kind == CXType_Pointer || type_is_array(type) || type_is_function(type);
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

bool type_is_floating(CXType type)
{
    return type.kind == CXType_Float || type.kind == CXType_Double ||
           type.kind == CXType_LongDouble || type.kind == CXType_Float128 ||
           type.kind == CXType_Half || type.kind == CXType_Float16 || type.kind == CXType_BFloat16;
}

static bool type_is_no_pointer(CXType type)
{
    return type_is_integer(type) || type_is_floating(type) || type.kind == CXType_Void ||
           type.kind == CXType_Complex || type.kind == CXType_Vector ||
           type.kind == CXType_ExtVector;
}

static bool any_member(CXType type, bool (*test)(CXType))
{
    Cursors fields = {0};
    if (type.kind == CXType_Record)
        list_fields(type, &fields);
    bool found = false;
    EACH(field, fields)
        found = found || test(declared_type(*field));
    RELEASE(fields);
    return found;
}

bool type_holds_floats(CXType type)
{
    type = innermost_type(type);
    return type_is_floating(type) || type.kind == CXType_Complex ||
           any_member(type, type_holds_floats);
}

static enum CXChildVisitResult find_alignment(CXCursor cursor, CXCursor parent, CXClientData unused)
{
    (void)parent;
    (void)unused;
    return cursor.kind == CXCursor_AlignedAttr ? CXChildVisit_Break : CXChildVisit_Recurse;
}

bool type_is_aligned_by_hand(CXType type)
{
    type = innermost_type(type);
    return type.kind == CXType_Record &&
           (clang.visitChildren(clang.getTypeDeclaration(type), find_alignment, NULL) ||
            any_member(type, type_is_aligned_by_hand));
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

bool type_is_volatile(CXType type)
{
    CXType element = innermost_type(type);
    return clang.isVolatileQualifiedType(type) || clang.isVolatileQualifiedType(element) ||
           element.kind == CXType_Atomic || any_member(element, type_is_volatile);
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

bool type_is_function(CXType type)
{
    return type.kind == CXType_FunctionProto || type.kind == CXType_FunctionNoProto;
}

uint64_t type_bytes(CXType type)
{
    long long size = type.kind == CXType_Invalid || type.kind == CXType_Unexposed ||
                             type.kind == CXType_Dependent
                         ? 0
                         : clang.Type_getSizeOf(type);
    return size > 0 ? (uint64_t)size : 0;
}

uint32_t bounded_type_bytes(CXType type)
{
    uint64_t bytes = type_bytes(type);
    return (uint32_t)LESSER(GREATER(bytes, 1), INT32_MAX);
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

/* What is asked of a struct again and again. */
typedef struct {
    const char *key;
    uint64_t layout;
    bool holds_pointers;
} KnownRecord;

static struct {
    NameMap numbers; /* libclang's address of a declaration -> 1 + an index */
    VECTOR(KnownRecord) records;
    Arena arena;
} known;

void forget_records(void)
{
    name_map_free(&known.numbers);
    RELEASE(known.records);
    cp_arena_free(&known.arena);
}

static uint64_t layout_hash(CXType record);

static const char *tagged_name(CXType record)
{
    const char *name = type_name(record, &known.arena);
    return name && strchr(name, ' ') ? name : NULL;
}

/* It is filled in as it is asked for, since a struct may point to itself. */
static KnownRecord *known_record(CXType record)
{
    const void *address = clang.getTypeDeclaration(record).data[0];
    uint32_t number = name_map_get(&known.numbers, (const void *)&address, sizeof address);
    if (!number) {
        bool holds = clang.Type_getSizeOf(record) < 0 || any_member(record, type_holds_pointers);
        PUSH(known.records, (KnownRecord){tagged_name(record), 0, holds});
        number = (uint32_t)known.records.count;
        *name_map_at(&known.numbers, (const void *)&address, sizeof address) = number;
    }
    return &known.records.items[number - 1];
}

bool type_holds_pointers(CXType type)
{
    type = innermost_type(type);
    if (type.kind == CXType_Atomic)
        return type_holds_pointers(clang.getCanonicalType(clang.Type_getValueType(type)));
    return type.kind == CXType_Record ? known_record(type)->holds_pointers
                                      : !type_is_no_pointer(type);
}

const char *record_key(CXType record)
{
    /* A struct with no tag cannot lead back to itself, so this ends. */
    if (!known_record(record)->key) {
        const char *key = arena_printf(&known.arena, "%016" PRIx64, layout_hash(record));
        known_record(record)->key = key;
    }
    return known_record(record)->key;
}

static uint64_t function_hash(CXType function)
{
    uint64_t hash = signature_hash(clang.getCanonicalType(clang.getResultType(function)));
    for (int i = 0; i < clang.getNumArgTypes(function); i++) {
        CXType type = clang.getCanonicalType(clang.getArgType(function, (unsigned)i));
        /* libclang shows parameters as they were written, before arrays and functions decay. */
        uint64_t part = type_is_address(type)
                            ? hash_number(CXType_Pointer, signature_hash(pointee_type(type)))
                            : signature_hash(type);
        hash = hash_number(hash, part);
    }
    return hash;
}

/* Signs, qualifiers and the bounds of arrays are left out: each read says what it takes. */
uint64_t signature_hash(CXType type)
{
    if (type.kind == CXType_Pointer || type_is_array(type))
        return hash_number(type_is_array(type) ? CXType_ConstantArray : CXType_Pointer,
                           signature_hash(pointee_type(type)));
    if (type.kind == CXType_FunctionProto)
        return function_hash(type);
    if (type.kind == CXType_Record)
        return hash_string(0, record_key(type));
    return hash_number(type_bytes(type), type_is_integer(type) ? 0 : type.kind);
}

static uint64_t layout_hash(CXType record)
{
    if (known_record(record)->layout)
        return known_record(record)->layout;
    uint64_t hash = hash_number(type_is_union(record), type_bytes(record));
    Cursors fields = {0};
    list_fields(record, &fields);
    EACH(field, fields) {
        const char *member = cursor_name(*field, &known.arena);
        hash = hash_string(hash, strchr(member, '(') ? "" : member);
        hash = hash_number(hash, (uint64_t)clang.Cursor_getOffsetOfField(*field));
        hash = hash_number(hash, signature_hash(declared_type(*field)));
    }
    RELEASE(fields);
    return known_record(record)->layout = hash | 1;
}

/* Integers of one size count as one type: each read says how it takes the bits. */
uint64_t element_hash(CXType type)
{
    CXType element = innermost_type(type);
    uint64_t hash = hash_number(type_bytes(element), type_is_integer(element) ? 0 : element.kind);
    return element.kind == CXType_Record
               ? hash_number(hash_string(hash, record_key(element)), layout_hash(element))
               : hash;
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

/* Questions about canonical types. */
#ifndef CONSTPACK_SCAN_TYPES_H
#define CONSTPACK_SCAN_TYPES_H

#include "tool/scan/syntax.h"

typedef VECTOR(CXCursor) Cursors;

bool type_is_array(CXType type);
/* Whether a value of this type is a pointer, once arrays and functions have decayed. */
bool type_is_address(CXType type);
/* True only for types that are known to be no pointer: numbers, vectors, structs and void. */
bool type_is_no_pointer(CXType type);
bool type_is_integer(CXType type);
bool type_is_floating(CXType type);
/* Whether the type is floating, or has such a member at any depth. */
bool type_holds_floats(CXType type);
/* Whether an attribute aligns the struct, or a member at any depth. */
bool type_is_aligned_by_hand(CXType type);
bool type_is_signed(CXType type);
bool type_is_variably_sized(CXType type);
bool type_is_union(CXType type);
bool type_is_const(CXType type);
bool type_is_volatile(CXType type);

/* What a pointer points to, or an array's element. A function stands for its own address. */
CXType pointee_type(CXType type);
/* Without array dimensions. */
CXType innermost_type(CXType type);
bool type_is_function(CXType type);
/* 0 if unknown. */
uint64_t type_bytes(CXType type);
/* The same, from 1 to INT32_MAX, so that it can divide and serve as an offset. */
uint32_t bounded_type_bytes(CXType type);
void list_fields(CXType record, Cursors *fields);

/* Equal for compatible structs of different files (C11 6.2.7). */
const char *record_key(CXType record, Arena *arena);
/* Keys are remembered for as long as the syntax tree lives. Call this when it ends. */
void forget_record_keys(void);
/* Equal for declarations in different files only if they mean the same by every pointer. */
uint64_t signature_hash(CXType type, Arena *arena);
/* The same for the members of a struct; 0 if it is incomplete. */
uint64_t layout_hash(CXType record, Arena *arena);
/* For the `element` of a Node that holds a pointer or array of this type. */
uint64_t element_hash(CXType address, Arena *arena);

/* False unless it is an integer, or an IEEE float, of at most 64 bits. */
bool scalar_kind(CXType type, CpKind *kind);
/* The unqualified type as C spells it; NULL if it has no name. */
const char *type_name(CXType type, Arena *arena);
/* An enum's integer type, or the type itself. */
CXType underlying_type(CXType type);

#endif

/* Questions about canonical types. */
#ifndef CONSTPACK_SCAN_TYPES_H
#define CONSTPACK_SCAN_TYPES_H

#include "tool/scan/syntax.h"

typedef VECTOR(CXCursor) Cursors;

bool type_is_array(CXType type);
/* Whether a value of this type is a pointer, once arrays and functions have decayed. */
bool type_is_address(CXType type);
/* False only for numbers, vectors and void, and for structs and arrays that are made of them. */
bool type_holds_pointers(CXType type);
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
const char *record_key(CXType record);
/* Structs are remembered for as long as the syntax tree lives. Call this when it ends. */
void forget_records(void);
/* Equal for declarations in different files only if they mean the same by every pointer. */
uint64_t signature_hash(CXType type);
/* For Read.element: of the type without its array dimensions. */
uint64_t element_hash(CXType type);

/* False unless it is an integer, or an IEEE float, of at most 64 bits. */
bool scalar_kind(CXType type, CpKind *kind);
/* The unqualified type as C spells it; NULL if it has no name. */
const char *type_name(CXType type, Arena *arena);
/* An enum's integer type, or the type itself. */
CXType underlying_type(CXType type);

#endif

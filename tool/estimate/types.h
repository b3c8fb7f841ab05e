/* The types of an image's variables, from its debugging information. */
#ifndef CONSTPACK_ESTIMATE_TYPES_H
#define CONSTPACK_ESTIMATE_TYPES_H

#include "core/constpack.h"
#include "core/support/name_map.h"
#include "core/support/vector.h"

typedef struct {
    uint64_t bit_offset;
    unsigned bits;
    CpKind kind;
} ScalarField;

/* One way to read a table's bytes. */
typedef struct {
    uint64_t element_bytes;
    size_t row_length; /* 0 if there is one dimension */
    VECTOR(ScalarField) fields;
} ElementType;

enum { MAX_FIELDS = 64 };

typedef struct {
    bool is_array, is_cxx;
    ElementType element; /* it has no fields if there would be too many */
} VariableType;

typedef struct {
    VECTOR(VariableType) types;
    NameMap by_address;
} VariableTypes;

/* Finds none if the file has no DWARF, or if libdw cannot be loaded. */
void variable_types_read(VariableTypes *types, const char *path, bool is_big_endian);
const VariableType *variable_type_at(const VariableTypes *types, uint64_t address);
void variable_types_free(VariableTypes *types);

#endif

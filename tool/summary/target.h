/* The machine and the compiler that a file is built with. */
#ifndef CONSTPACK_SUMMARY_TARGET_H
#define CONSTPACK_SUMMARY_TARGET_H

#include "core/constpack.h"

/* The target's integers. */
typedef struct {
    unsigned int_bits, long_bits, pointer_bits;
    bool reports_wrapping; /* clang's sanitizers may, though C defines it */
} DataModel;

typedef enum {
    SPACE_DEFAULT,
    SPACE_PROGMEM, /* AVR flash, read with the lpm instruction */
    SPACE_FLASH    /* AVR flash, read through __flash pointers */
} AddressSpace;

/* What a field of a table holds. Text is the address of a string literal, or null. */
typedef enum { FIELD_NUMBER, FIELD_ADDRESS, FIELD_TEXT, FIELD_WRITTEN } FieldRole;

/* The name of the integer type of 8, 16, 32 or 64 bits. */
const char *integer_type(const DataModel *model, unsigned bits, bool is_signed);

/* A pointer into an encoded table is a handle: it keeps its type and its arithmetic, but holds
 * `base` + the byte offset, and is only ever turned back into an index. */
bool handles_fit(const DataModel *model, uint64_t base, uint64_t bytes);

#endif

/* The signs in plain bytes that a method could apply. */
#ifndef CONSTPACK_LAUNCH_SIGNS_H
#define CONSTPACK_LAUNCH_SIGNS_H

#include "tool/launch/screen.h"

enum { WORTHWHILE_BYTES = 32 };

typedef struct {
    const uint8_t *bytes;
    size_t size;
    bool is_candidate; /* else it stays, but a candidate may be found within it */
    bool in_ram;
} DataSymbol;

typedef VECTOR(DataSymbol) DataSymbols;

Prospect judge_signs(const DataSymbols *tables, bool is_big_endian);

#endif

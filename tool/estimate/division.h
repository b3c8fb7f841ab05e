/* What each byte of a linked image's flash is. */
#ifndef CONSTPACK_ESTIMATE_DIVISION_H
#define CONSTPACK_ESTIMATE_DIVISION_H

#include "tool/estimate/types.h"
#include "tool/object/object.h"

typedef enum { SHARE_CODE, SHARE_STRINGS, SHARE_ARRAYS, SHARE_OTHER, SHARE_COUNT } Share;

/* A variable, or constants with no name. */
typedef struct {
    const char *name;
    uint64_t address, size;
    const uint8_t *bytes;
    const VariableType *type; /* NULL if it is not known */
    bool is_cxx;
    uint64_t saving; /* see bound.h */
} Constant;

typedef struct {
    const Object *image;
    uint64_t shares[SHARE_COUNT];
    VECTOR(Constant) constants;
    VECTOR(CpPiece) strings; /* literals, with their final zeros */
    /* Of addresses: what starts there. */
    NameMap targets;
} Division;

typedef enum { TARGET_NONE, TARGET_DATA, TARGET_FUNCTION } TargetKind;

/* It borrows from the image and the types. Release with division_free. */
void divide_image(Division *division, const Object *image, const VariableTypes *types);
TargetKind target_at(const Division *division, uint64_t address);
void division_free(Division *division);

#endif

/* What the name of an input section says of it. */
#ifndef CONSTPACK_LINK_SECTION_KINDS_H
#define CONSTPACK_LINK_SECTION_KINDS_H

#include "core/support/text.h"

typedef enum {
    SECTION_NAMED, /* by the programmer, or as a list that the system walks, like .init_array */
    SECTION_BOOKKEEPING, /* tables that the linker builds, and constants that it merges */
    SECTION_CODE,
    SECTION_CONSTANTS,
    SECTION_VARIABLES,
    SECTION_CLEARED
} SectionKind;

/* The sections that a compiler names alike, as .rodata and .rodata.font. */
typedef struct {
    const char *prefix;
    SectionKind kind;
} SectionFamily;

enum { SECTION_FAMILY_COUNT = 31 };
/* The first two have the first two kinds, and no prefix. */
extern const SectionFamily section_families[SECTION_FAMILY_COUNT];

unsigned section_family(const char *name);
/* The name less the numbers and words that compilers add for clones and for local variables. */
const char *stable_name(const char *name, Arena *arena);

#endif

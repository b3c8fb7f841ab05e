/* Where the parts of a declaration and of a read stand among a file's tokens. */
#ifndef CONSTPACK_SUMMARY_SPELLING_H
#define CONSTPACK_SUMMARY_SPELLING_H

#include "tool/source/token_range.h"

#include <stdbool.h>

enum { MAX_STORAGE_ATTRIBUTES = 4 };

/* static const T name[bound]... = initializer; */
typedef struct {
    uint32_t start, name;
    uint32_t
        bound_end;   /* the first `]`; NO_TOKEN for a struct, or if a typedef makes it an array */
    uint32_t equals; /* NO_TOKEN without an initializer */
    uint32_t terminator; /* `,` or `;` */
    bool is_first, is_last;
    bool has_rows;   /* more brackets follow the first pair */
    bool holds_type; /* its specifiers have a struct, union or enum body, or a local typedef */
    bool says_extern;
    bool is_automatic;
    bool names_own_section; /* of program memory; the object cannot tell it from -fdata-sections */
    /* Attributes such as `aligned`, which speak of the storage and not of the name. */
    TokenRange storage_attributes[MAX_STORAGE_ATTRIBUTES];
    uint32_t storage_attribute_count;
} DeclarationSite;

/* False for a plain extern declaration. */
static inline bool may_define(const DeclarationSite *site)
{
    return !site->says_extern || site->equals != NO_TOKEN;
}

typedef enum {
    TERM_INT,     /* of type int, or narrower */
    TERM_INTEGER, /* of any other integer type */
    TERM_POINTER, /* a pointer to the element */
    TERM_ELEMENT  /* the element, as an lvalue */
} TermKind;

/* One of the expressions that together select the value that is read. */
typedef struct {
    TokenRange tokens;
    TermKind kind;
    uint32_t stride;
    bool is_word; /* it needs no parentheses */
} Term;

/* The functions of the C library that a loop over a reader can stand in for. */
typedef enum {
    LOOP_NONE,
    LOOP_MEMCPY,
    LOOP_MEMMOVE,
    LOOP_MEMCMP,
    LOOP_MEMCHR,
    LOOP_STRLEN,
    LOOP_STRNLEN,
    LOOP_STRCMP,
    LOOP_STRNCMP,
    LOOP_STRCPY,
    LOOP_STPCPY,
    LOOP_STRNCPY,
    LOOP_STRCAT,
    LOOP_STRCHR,
    LOOP_STRRCHR
} Loop;

enum { MAX_LOOP_OPERANDS = 2 };

/* How _FORTIFY_SOURCE tells a function the room at its destination. */
typedef enum { NOT_FORTIFIED, FORTIFIED_INLINE, FORTIFIED_BY_ARGUMENT } Fortification;

/* With a size after it, the type in which a loop gets a struct. */
#define ITEM_TYPE_PREFIX "struct cp_item_of_"

#endif

/* Lvalues: which memory an expression designates, and how a reader would find it. */
#ifndef CONSTPACK_SCAN_WALK_PLACES_H
#define CONSTPACK_SCAN_WALK_PLACES_H

#include "tool/scan/walk/memory.h"

enum { MAX_TERMS = 12 };

typedef struct {
    Location location;
    CXType type;
    bool is_array;

    /* The rest is for a reader, in case it lies in a table. */
    NodeId pointer;    /* through which the memory is reached */
    Interval offset;   /* bytes from where that points */
    Shift shift;       /* the same, as far as the element */
    CXType element;    /* what the pointer is taken to point to, without array dimensions */
    uint32_t name_use; /* 1 + its index, while the array is only subscripted by name */
    Term terms[MAX_TERMS];
    uint32_t term_count;
    bool is_constant; /* all its subscripts have one value each */
    bool uses_variable;
    int64_t index; /* if constant: the sum of its terms */
    Parity parity; /* of the scalars from where the pointer points */
    bool in_member;
    bool may_run_on; /* it is the last array of its struct */
    uint32_t bit_offset, bit_field_width;
    uint32_t member_align; /* its lowest bit is the alignment that the structs around it allow */
    MemberArrays members;
    const char *path;
    const char *designator; /* such as ".a.b[0]" */
    bool is_rewritable;
} Place;

bool is_lvalue(const Syntax *expression);
/* Walks the expression. For one that is no lvalue, gives a place outside all tables. */
Place place_of(Scanner *scanner, Syntax *expression);
/* Walks the expression, and gives the place that it points to. */
Place place_pointed_to(Scanner *scanner, Syntax *pointer);

NodeId address_of(Scanner *scanner, const Place *place, const Syntax *at);
/* For Constraint.layout: 0 unless the type is a struct, or an array of them. */
uint64_t layout_of_struct(CXType type);

/* Records a use of an array's name, and gives 1 + its index, or 0 for any other name. */
uint32_t note_name(Scanner *scanner, const Syntax *reference, NameUseKind kind);

#endif

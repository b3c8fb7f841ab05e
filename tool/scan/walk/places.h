/* Lvalues: which memory an expression designates, and how a reader would find it. */
#ifndef CONSTPACK_SCAN_WALK_PLACES_H
#define CONSTPACK_SCAN_WALK_PLACES_H

#include "tool/scan/walk/scanner.h"

enum { MAX_TERMS = 12 };

typedef struct {
    NodeId pointer;  /* through which the memory is reached */
    Interval offset; /* bytes from where that points */
    NodeId slot;     /* the pointers that are stored there */
    CXType type;
    bool is_array;
    CXType holder; /* the outermost struct of which it is a member, if any */

    uint32_t name_use; /* 1 + its index, while the array is only subscripted by name */
    Term terms[MAX_TERMS];
    uint32_t term_count;
    bool is_constant; /* all its subscripts have one value each */
    bool uses_variable;
    int64_t index; /* if constant: the sum of its terms */
    bool in_member;
    uint32_t bit_offset, bit_field_width;
    MemberArrays members;
    const char *path;
    bool is_rewritable;
} Place;

bool is_lvalue(const Syntax *expression);
/* Walks the expression. For one that is no lvalue, gives a place outside all tables. */
Place place_of(Scanner *scanner, Syntax *expression);
/* Walks the expression, and gives the place that it points to. */
Place place_pointed_to(Scanner *scanner, Syntax *pointer);

/* The place's address, as a value of the pointer type `type`. */
NodeId address_of(Scanner *scanner, const Place *place, CXType type, const Syntax *at);
void note_write(Scanner *scanner, const Place *place, const Syntax *at);
/* Records a use of an array's name, and gives 1 + its index, or 0 for any other name. */
uint32_t note_name(Scanner *scanner, const Syntax *reference, NameUseKind kind);

#endif

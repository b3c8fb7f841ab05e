/* Lvalues: which memory an expression designates, and how a reader would find it. */
#ifndef CONSTPACK_SCAN_WALK_PLACES_H
#define CONSTPACK_SCAN_WALK_PLACES_H

#include "tool/scan/walk/holders.h"

enum { MAX_TERMS = 12 };

typedef struct {
    NodeId pointer;  /* through which the memory is reached */
    Interval offset; /* bytes from where that points */
    NodeId slot;     /* the pointers that are stored there */
    CXType type;
    bool is_array;
    PointerStep step; /* from where the pointer points */

    /* What it lies in, as far as the expression itself tells: a variable, or an element of a member
     * array. That is a struct type, the node of a pointer, ELSEWHERE or ANYWHERE; or NO_POINTER if
     * only the pointer knows. */
    NodeId object;
    uint32_t object_offset;
    NodeId variable; /* the struct type of the variable that holds that member array, if any */
    NodeId holder;   /* of the variable that it lies in, if no pointer leads there */

    uint32_t name_use; /* 1 + its index, while the array is only subscripted by name */
    Term terms[MAX_TERMS];
    uint32_t term_count;
    bool is_constant; /* all its subscripts have one value each */
    bool uses_variable;
    int64_t index; /* if constant: the sum of its terms */
    Parity parity; /* of the scalars from where the pointer points */
    bool in_member;
    uint32_t bit_offset, bit_field_width;
    uint32_t member_bytes; /* as in a Flow */
    uint32_t member_align; /* that of the outermost struct */
    MemberArrays members;
    const char *path;
    const char *designator; /* such as ".a.b[0]" */
    CXType outermost;       /* the struct that it starts from */
    bool is_rewritable;
} Place;

bool is_lvalue(const Syntax *expression);
bool is_anonymous_member(const Syntax *syntax);
/* Walks the expression. For one that is no lvalue, gives a place outside all tables. */
Place place_of(Scanner *scanner, Syntax *expression);
/* The place of a variable, a literal or a result, which is no table. It walks nothing. */
Place place_of_object(Scanner *scanner, const Syntax *expression);
/* Walks the expression, and gives the place that it points to. */
Place place_pointed_to(Scanner *scanner, Syntax *pointer);

/* The pointer that is stored there. */
HeldPointer pointer_at(const Place *place);
/* The place's address, as a value of the pointer type `type`. */
NodeId address_of(Scanner *scanner, const Place *place, CXType type, const Syntax *at);
/* Notes how the memory is used when the place is read or written. */
void note_dereference(Scanner *scanner, const Place *place);

/* Records a use of an array's name, and gives 1 + its index, or 0 for any other name. */
uint32_t note_name(Scanner *scanner, const Syntax *reference, NameUseKind kind);

#endif

/* Where in a struct an lvalue lies, so that the check also sees a pointer that is read by another
 * name: through a cast, container_of, a union or a copy. */
#ifndef CONSTPACK_TYPING_POSITIONS_H
#define CONSTPACK_TYPING_POSITIONS_H

#include "tool/scan/typing/pointers.h"

/* An lvalue, as bytes from the start of a variable or from where a pointer points. */
typedef struct {
    int32_t position;
    bool is_member;
    const Syntax *variable;        /* NULL if a pointer leads there */
    const Syntax *outermost_union; /* that it lies in, or NULL */
    int32_t union_position;        /* from the start of that */
} Whereabouts;

Whereabouts whereabouts_of(Scanner *scanner, const Syntax *lvalue);
/* The bytes by which adding `count` moves a pointer of that type. No count means any. */
int32_t shift_by(CXType pointer, const Syntax *count, bool is_subtracted);
/* A real pointer that points `position` bytes into an object of that struct type. */
PointerId pointer_into(Scanner *scanner, CXType record, int32_t position);
/* Links the pointers that a call of memcpy or memmove would copy. */
void add_copy_rules(Scanner *scanner, PointerId to, PointerId from, const Syntax *call);

#endif

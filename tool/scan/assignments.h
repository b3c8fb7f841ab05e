/* What a function assigns to its variables, in any order. It lets the search for signs look through
 * a variable, and proves nothing. */
#ifndef CONSTPACK_SCAN_ASSIGNMENTS_H
#define CONSTPACK_SCAN_ASSIGNMENTS_H

#include "tool/scan/walk/scanner.h"

typedef struct {
    Syntax *value;    /* for += and its kin, the whole operation */
    uint32_t earlier; /* 1 + the index of the one before it to that variable, or 0 */
} Assignment;

typedef struct {
    const Preprocessed *code;
    NameMap latest; /* by the token that declares the variable, as `earlier` */
    VECTOR(Assignment) all;
} Assignments;

Assignments find_assignments(const Preprocessed *code, Syntax *tree);
void assignments_free(Assignments *assignments);
/* The expression, and from it a chain of what is assigned to it, if it is a variable. */
Assignment first_value(const Assignments *assignments, Syntax *expression);

#define EACH_VALUE(name, assignments, expression)                                                  \
    for (Assignment name = first_value(assignments, expression); (name).value;                     \
         (name) = (name).earlier ? (assignments)->all.items[(name).earlier - 1] : (Assignment){0})

/* A pointer or number that is moved by a constant, with +, -, +=, -= or a subscript. */
typedef struct {
    Syntax *base, *count;
    int64_t bytes; /* 0 if the expression is nothing of the kind */
} ConstantStep;

ConstantStep constant_step(Syntax *expression);

#endif

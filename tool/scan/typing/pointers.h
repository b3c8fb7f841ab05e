/* The typed pointers of declarations. Each is made on first use. */
#ifndef CONSTPACK_TYPING_POINTERS_H
#define CONSTPACK_TYPING_POINTERS_H

#include "tool/scan/walk/scanner.h"

typedef uint32_t PointerId;

PointerId new_pointer(Scanner *scanner);
/* A pointer that gets the value of another, moved by so many bytes. */
PointerId moved_pointer(Scanner *scanner, PointerId pointer, int32_t shift);
/* What a variable, parameter or field holds, or its elements do; NO_POINTER if that is no pointer.
 */
PointerId held_pointer(Scanner *scanner, CXCursor declaration);
PointerId parameter_pointer(Scanner *scanner, CXCursor function, unsigned position);
PointerId result_pointer(Scanner *scanner, CXCursor function);
/* The address of an array with static storage; ANYWHERE for any other variable. */
PointerId array_pointer(Scanner *scanner, CXCursor variable);
/* Notes that the function or variable is defined here. */
void define_pointers(Scanner *scanner, CXCursor definition);

/* These drop a rule that can move no pointer. */
void add_rule(Scanner *scanner, RuleKind kind, PointerId a, PointerId b, uint32_t label);
void add_assignment(Scanner *scanner, PointerId from, PointerId to);
/* `held` is the pointer that lies at `position`, or NO_POINTER for a number. `at` is NULL if
 * the source has no such pointer. */
void add_access_rule(Scanner *scanner, PointerId pointer, int32_t position, PointerId held,
                     const Syntax *at);
void add_place_rule(Scanner *scanner, PointerId pointer, int32_t position, PointerId held);

#endif

/* Where a value lies, and the constraints that load and store it. A struct's value is the address
 * of an object that holds a copy of it. */
#ifndef CONSTPACK_SCAN_WALK_MEMORY_H
#define CONSTPACK_SCAN_WALK_MEMORY_H

#include "tool/scan/walk/scanner.h"

#define BECOMES_NUMBER "its address is converted to an integer"

typedef struct {
    NodeId base;
    Step step;        /* from where that points */
    bool is_variable; /* `base` is a local pointer, and itself the value that lies there */
    bool is_followed; /* by another member of some struct around it */
    bool may_leave;   /* as in a MemberArray, for the next member */
    bool is_first;    /* in a struct, so that it has the same address */
    CXType record;    /* the last struct or union on the way, if there is one */
    NodeId field;
    uint32_t bit_field_bytes;
    const char *why; /* as in a constraint */
} Location;

Location location_of_variable(Scanner *scanner, CXCursor variable);
/* The step of a pointer to `pointee` that moves by so many elements. */
Step step_by(CXType pointee, Interval elements);
void step_to_element(Location *location, CXType element, Interval index);
/* `bits` is the field's offset in `record`, or negative if that is not known. Gives whether it is
 * an array that ends all the structs around it. */
bool step_to_member(Scanner *scanner, Location *location, CXType record, CXCursor field,
                    long long bits);

/* Whether a value of that type needs a node. */
bool may_be_pointer(CXType type);
/* These two take what lies there for a pointer, whatever its type. */
NodeId load_pointer(Scanner *scanner, Location location, const Syntax *at);
void store_pointer(Scanner *scanner, Location location, NodeId value, const Syntax *at);
NodeId load(Scanner *scanner, Location location, CXType type, const Syntax *at);
void store(Scanner *scanner, Location location, CXType type, NodeId value, const Syntax *at);
/* So many bytes there are read, or written, as anything but a pointer. */
void use_as_number(Scanner *scanner, ConstraintKind kind, Location location, uint32_t bytes);
void copy_memory(Scanner *scanner, Location to, Location from, uint32_t bytes, const Syntax *at);
/* A node that points there. `move` has only the fields that are for tables. */
NodeId pointer_to(Scanner *scanner, Location location, Constraint move, const Syntax *at);

#endif

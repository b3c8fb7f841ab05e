/* Which struct a field is read from or written to. tool/flow/holders.c says what that is for. */
#ifndef CONSTPACK_WALK_HOLDERS_H
#define CONSTPACK_WALK_HOLDERS_H

#include "tool/scan/walk/scanner.h"

/* A pointer that is read or written: its node, and the struct that it is a field of, if any. */
typedef struct {
    NodeId node, in_struct;
    CXType type;
} HeldPointer;

/* NO_POINTER unless the variable is a struct with pointers, or an array of them. */
NodeId holder_node(Scanner *scanner, CXCursor variable);
/* Only fields that are likely to lead to structs are worth the nodes. */
bool is_kept_apart_by_type(CXType field);
NodeId load_pointer(Scanner *scanner, HeldPointer from, const Syntax *at);
void store_pointer(Scanner *scanner, NodeId value, HeldPointer to, const Syntax *at);
/* Notes that what `in_struct` leads to is copied whole. */
void note_struct_copy(Scanner *scanner, NodeId in_struct);

#endif

/* Finding the node of a declaration, within its file and across files. */
#ifndef CONSTPACK_SCAN_WALK_KEYS_H
#define CONSTPACK_SCAN_WALK_KEYS_H

#include "tool/scan/walk/scanner.h"

/* A key as the walk uses it. With no name, it holds only in this file, for the declaration whose
 * name is the token `member`. */
Key key_of(Scanner *scanner, Role role, CXCursor declaration);
Key private_key(const Scanner *scanner, Role role, CXCursor declaration);
bool is_exported(CXCursor declaration);

/* NO_POINTER if there is none. */
NodeId find_node(const Scanner *scanner, Key key);
void bind_key(Scanner *scanner, Key key, NodeId node);
NodeId add_keyed_node(Scanner *scanner, Key key, unsigned flags, uint64_t element);

/* Lets an unexplained token with the declaration's name count against the node. */
void add_name(Scanner *scanner, NodeId node, CXCursor declaration);
void add_exposure(Scanner *scanner, NodeId from, NodeId to);

#endif

/* Nodes are found by a key of the form "ROLE NAME". One that starts with '#' holds only within
 * its file; any other links the node to those of other files. */
#ifndef CONSTPACK_KEYS_H
#define CONSTPACK_KEYS_H

#include "tool/scan/scanner.h"

bool is_exported(CXCursor declaration);

const char *key_of(Scanner *scanner, const char *role, CXCursor declaration);
/* NO_POINTER if there is none. */
NodeId find_node(const Scanner *scanner, const char *key);
NodeId add_keyed_node(Scanner *scanner, const char *key, unsigned flags, uint64_t element);
/* Lets an unexplained token with the declaration's name count against the node. */
void add_name(Scanner *scanner, NodeId node, CXCursor declaration);
void add_exposure(Scanner *scanner, NodeId from, NodeId to);

/* Notes that code which was not analysed names an exported symbol. */
void expose_symbol(Facts *facts, Spelling name);

#endif

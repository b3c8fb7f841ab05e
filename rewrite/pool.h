/* The C text of pools, and of addresses within them. */
#ifndef CONSTPACK_REWRITE_POOL_H
#define CONSTPACK_REWRITE_POOL_H

#include "core/constpack.h"
#include "core/support/text.h"
#include "tool/summary/target.h"

typedef struct {
    const char *name;
    const CpPool *contents;
    AddressSpace space;
    bool is_exported; /* several files read it */
    bool is_named_in_asm;
    bool is_index;       /* it only locates values in other pools */
    bool holds_any_type; /* floats or structs lie in it, so it needs a character member */
    FieldRole role;      /* for addresses, the units are the elements of the table that hold them */
} Pool;

/* "__extension__ " if C89 lacks a type or constant in `code`, else "". */
const char *extension_prefix(const char *code);

/* `users` names the tables in it, for its comment. */
void add_pool_definition(Text *out, const DataModel *model, const Pool *pool, const char *users);
void add_pool_declaration(Text *out, const DataModel *model, const Pool *pool);
/* The list itself, which add_pool_definition only declares. It takes one line, so that no other
 * moves. */
void add_address_list(Text *out, const Pool *pool, const Words *addresses);
/* The pool as an array of its units. */
void add_pool_units(Text *out, const Pool *pool);

/* Starts the address of a unit, ready for a cast to any pointer type; its number and "]" must
 * follow. A pointer to a row or to non-const elements needs `as_integer`, or -Wcast-qual objects.
 */
void open_pool_address(Text *out, const DataModel *model, const Pool *pool, bool as_integer);
/* Top-level asm that gives part of a pool the exported name `symbol`. */
void add_pool_alias(Text *out, const Pool *pool, const char *symbol, size_t unit, size_t bytes);

#endif

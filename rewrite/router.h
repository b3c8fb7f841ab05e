/* The function behind a read whose pointer may be a handle of several tables, a handle of a member,
 * or a real address. It branches on the pointer, and never on a table's data. */
#ifndef CONSTPACK_REWRITE_ROUTER_H
#define CONSTPACK_REWRITE_ROUTER_H

#include "rewrite/pool.h"

/* The type that does not compile where a router's layout claim is wrong. */
#define LAYOUT_CHECK_NAME "cp_layout_is_as_packed"

/* One encoded table. Its handles reach up to the next one's. */
typedef struct {
    uint32_t start; /* bytes from the first handle */
    const char *reader, *indexer;
    uint64_t values_per_element;
    /* If not 0, the reader counts periods of this size, and the pointer is `low` bytes into one. */
    uint32_t period, low;
    const Pool *text; /* if not NULL, the reader gives an offset into this */
} RouterBranch;

/* TYPE NAME(const void *pointer, int index_in_member_array) */
typedef struct {
    const char *name, *type;
    uint32_t base, end; /* the first handle, and the bytes from there to the last */
    const RouterBranch *branches;
    size_t branch_count;
    bool is_always_inlined;
    /* For a real pointer. If `load_align` is 0, it is never one. */
    uint32_t load_align, load_offset, load_stride;
    bool has_users_type;      /* a struct or enum, to which gcc adds no may_alias */
    bool finds_place;         /* for a write: it gives a pointer to the field, as its branches do */
    const char *layout_claim; /* a constant expression that must hold, or NULL */
    bool finds_text;          /* it gives a real pointer to the string, and `type` is an offset's */
    bool may_be_null;         /* and it gives that back */
} Router;

void add_router(Text *out, const DataModel *model, const Router *router);

#endif

/* What the planner knows of each table while it works. See plan.c for the order of the phases. */
#ifndef CONSTPACK_CORE_PLAN_PLANNER_H
#define CONSTPACK_CORE_PLAN_PLANNER_H

#include "core/methods/borrow.h"
#include "core/support/vector.h"

typedef struct Entry Entry;
typedef struct Lane Lane;

/* One sequence of a table: a column, its rows, or an image that only serves as a host. */
struct Lane {
    Entry *entry;
    Request request;
    Encoding *own;   /* the best with storage of its own; NULL if there is none */
    Encoding *plain; /* reads the table where it lies whole; NULL if the lane is not its image */

    uint64_t *extended_values; /* the column with one more value, for the sake of a guest */

    Lane *host;
    Relation relation;
    Encoding *borrowed[2]; /* through the host, by whether that is encoded; either may be NULL */
    VECTOR(Lane *) guests;
};

struct Entry {
    const CpTable *table;
    Lane *lanes;
    size_t lane_count;
    bool can_encode; /* through all of its lanes */
    bool by_rows;    /* its one lane is its rows */
    bool is_encoded; /* the choice */
    bool has_whole;
    Slab whole; /* its image, or its one column if it has none */
};

typedef struct {
    const CpOptions *options;
    Entry *entries;
    size_t count;
    VECTOR(Lane *) lanes; /* those of all entries, by group and then in order */
} Planner;

/* Finds each table's best encoding alone. */
void cp_open_entry(Entry *entry, const CpTable *table, const CpOptions *options);
void cp_close_entry(Entry *entry);

void cp_find_hosts(Planner *planner);
void cp_find_siblings(Planner *planner);
/* A lane read through an encoding of its host; NULL if that is NULL, or if it does not pay. */
Encoding *cp_borrow(const Lane *lane, const Relation *relation, Encoding *host);
/* Makes the lane a guest, and takes over the relation, if reading through the host would pay. */
bool cp_move_in(Lane *lane, Lane *host, const Relation *relation);
/* Prices each guest's reads. The hosts' encodings must be final. */
void cp_price_guests(Planner *planner);
void cp_share_blocks(Planner *planner);
void cp_choose_forms(Planner *planner);
void cp_assemble(Planner *planner, CpPlan *plan);

/* How an encoded lane is read, given the present choice for its host. */
Encoding *cp_lane_encoding(const Lane *lane);
/* What the caller adds to the lanes of an encoded entry. */
double cp_added_score(const Entry *entry, const CpTarget *target);
/* The flash that a table takes unless it is encoded or shares. */
double cp_plain_score(const Entry *entry, const CpTarget *target);

/* The one before `which`, the one after, the second before, and so on. It may wrap round. */
static inline size_t neighbour_of(size_t which, size_t step)
{
    return step % 2 ? which + step / 2 + 1 : which - step / 2 - 1;
}

#endif

/* What the planner is offered: one table, or a family of tables laid end to end. */
#ifndef CONSTPACK_SELECT_CANDIDATE_H
#define CONSTPACK_SELECT_CANDIDATE_H

#include "core/support/name_map.h"
#include "tool/flow/shapes.h"
#include "tool/flow/tables.h"
#include "tool/select/options.h"

/* Where a column's values lie in each period of the table. */
typedef struct {
    Leaf leaf;
    MemberArrays members;
    uint32_t period;     /* the size of the table's own elements, or of a view's */
    uint32_t text_bytes; /* if not 0, it leads to the strings that start there, cut to this size */
} ColumnShape;

/* See side_pools.h. */
typedef struct {
    const SpecialField *field;
    uint32_t column;
    CpPool contents;     /* for addresses, the elements that hold them */
    uint32_t number;     /* among the plan's pools */
    bool is_cleared_ram; /* a written field that starts as zeros */
} SidePool;

typedef struct {
    VECTOR(const Table *) tables;
    const Family *family; /* NULL unless the reads may be rewritten */
    bool may_move, may_move_rows;

    VECTOR(FoundRead) reads; /* those of the family that may reach its tables */

    bool reads_one_parity; /* each of them reads only even or only odd elements */

    /* Made by candidate_load. */
    VECTOR(CpColumn) columns;
    NameMap column_numbers;
    VECTOR(SidePool) side_pools;
    CpPool text; /* see runs.h */
    SpecialField text_field;
    uint64_t bytes;
    uint64_t *image;
    CpSeries lossy; /* its values are the image */
    CpTable offer;
} Candidate;

static inline const Table *leader(const Candidate *candidate)
{
    return candidate->tables.items[0];
}

/* Lets the reads be rewritten, if any reaches the tables. */
void candidate_take_reads(Candidate *candidate, const Family *family);
/* Reads the tables' bytes into `image`. */
void candidate_load(Candidate *candidate);
/* Builds the offer from the image, which lossy merging may have changed. */
void candidate_offer(Candidate *candidate, const Unit *units, const PackOptions *options);
/* An offer as if every use of the table could be rewritten, for estimates. */
void candidate_offer_freely(Candidate *candidate);
void candidate_free(Candidate *candidate);

/* Unknown unless the candidate's plan may rely on it. */
Parity parity_in(const Candidate *candidate, const FoundRead *read);
/* The read must be one of the candidate's. */
ReadShape shape_in(const Candidate *candidate, const FoundRead *read);

#endif

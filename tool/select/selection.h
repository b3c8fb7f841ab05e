/* Which tables go to the planner, and in which groups. Whatever verification objects to is
 * restricted here, and the groups that hold it are planned again. */
#ifndef CONSTPACK_SELECT_SELECTION_H
#define CONSTPACK_SELECT_SELECTION_H

#include "tool/select/candidate.h"
#include "tool/select/heat.h"
#include "tool/select/options.h"

typedef enum { MAY_REWRITE_READS, MAY_ONLY_MOVE, MUST_STAY } Freedom;

typedef struct Group Group;

/* What has been learnt and decided about one table. */
typedef struct {
    Freedom freedom;
    Blocker restriction;
    bool is_rejected, is_dropped;
    bool is_apart;      /* its family is not offered as one table */
    unsigned overruns;  /* how often its code turned out dearer than modelled */
    double surcharge;   /* on each added instruction, for code that measured larger than modelled */
    bool is_in_reserve; /* --fit does not need it */
    uint64_t liveness;  /* equal for tables that the linker keeps together */

    Group *group; /* NULL if it is not offered to the planner */
    uint32_t candidate;
} Decision;

/* Candidates that may share pools, and their plan. */
struct Group {
    uint64_t fingerprint; /* of all that the plan depends on */
    VECTOR(Candidate) candidates;
    CpPlan plan;
    bool is_planned;
};

typedef struct {
    PackOptions options;
    const Unit *units;
    size_t unit_count;
    Tables tables;
    Decision *decisions; /* by table */
    VECTOR(Group *) groups;
    HeatMap heat;
    const Profile *profile; /* an empty one if none was given */
    double time_price;      /* the present one */
    double profile_weight;  /* of a slowdown that was counted, against one that is guessed */
    unsigned repricings;    /* how often those two have changed */
    bool has_compared_families;
    Arena arena;
} Selection;

/* Classifies the tables of scanned units. */
void selection_start(Selection *selection, const Unit *units, size_t count,
                     const PackOptions *options);
void selection_free(Selection *selection);
void group_free(Group *group);

uint32_t table_number(const Selection *selection, const Table *table);
Decision *decision_of(const Selection *selection, const Table *table);
/* NULL if the table is left alone. */
const CpLayout *layout_of(const Selection *selection, uint32_t table);
/* Takes away the form that the table and its family now have. */
void restrict_table(Selection *selection, uint32_t table, Blocker why, bool is_rejection);

#endif

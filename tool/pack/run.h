/* The state of one run. Planning and verification alternate: whatever verification objects to is
 * restricted, and the groups that hold it are planned again. */
#ifndef CONSTPACK_RUN_H
#define CONSTPACK_RUN_H

#include "tool/pack/candidate.h"
#include "tool/pack/unit.h"

typedef enum { MAY_REWRITE_READS, MAY_ONLY_MOVE, MUST_STAY } Freedom;

typedef struct Group Group;

/* What has been learnt and decided about one table. */
typedef struct {
    Freedom freedom;
    Blocker restriction;
    bool is_rejected;
    bool is_apart;     /* its family is not offered as one table */
    unsigned doubts;   /* how often its code turned out dearer than modelled */
    uint64_t liveness; /* equal for tables that the linker keeps together */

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
    PackGoal goal;
    const Unit *units;
    const Facts *const *facts; /* by unit */
    size_t unit_count;
    Tables tables;
    Decision *decisions; /* by table */
    VECTOR(Group *) groups;
    Arena arena;
} Run;

/* Classifies the tables of scanned units. */
void run_start(Run *run, const Unit *units, size_t count, const PackOptions *options,
               PackGoal goal);
/* Plans every group that is new, or that a restriction has changed. */
void run_plan(Run *run);
void run_free(Run *run);
void group_free(Group *group);

uint32_t table_number(const Run *run, const Table *table);
/* NULL if the table is left alone. */
const CpLayout *layout_of(const Run *run, uint32_t table);
/* Takes away the form that the table and its family now have. */
void restrict_table(Run *run, uint32_t table, Blocker why, bool is_rejection);
CpOptions planner_options(const Run *run, const Table *table, unsigned doubts);

#endif

/* The state that the rounds of one run share. */
#ifndef CONSTPACK_DRIVER_JOB_H
#define CONSTPACK_DRIVER_JOB_H

#include "tool/verify/savings.h"
#include "tool/verify/verdict.h"

/* One unit's latest rewrite. */
typedef struct {
    uint64_t fingerprint; /* of the changes that it was made from; 0 if the unit is unchanged */
    Verdict verdict;
    Object object; /* if the verdict holds */
    Digest key;    /* in the cache */
} Rewrite;

/* A candidate that --fit may do without. */
typedef struct {
    int64_t saving; /* as modelled */
    double instructions;
    Numbers tables;
} Spare;

typedef VECTOR(Spare) Spares;

typedef struct {
    Selection selection;
    ChangeSet set;
    Rewrite *rewrites;    /* by unit */
    bool *is_replayed;    /* by unit: a round of this run has checked its snapshot */
    FileEdits diff_edits; /* those of all units, joined */
    Savings savings;      /* of the latest rewrites, if all of them held */
    unsigned loss_rounds; /* that ended because a change did not pay */
    Spares reserve;       /* the cheapest in time first */
    size_t released;      /* so many of those are packed after all */
} Job;

/* The rewritten object, or the original if the unit is unchanged. */
static inline const Object *object_after(const Job *job, size_t unit)
{
    return job->rewrites[unit].fingerprint ? &job->rewrites[unit].object
                                           : &job->selection.units[unit].before;
}

#endif

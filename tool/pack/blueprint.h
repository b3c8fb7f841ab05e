/* The plans of all groups with a name and a file for everything that they add to the code. */
#ifndef CONSTPACK_BLUEPRINT_H
#define CONSTPACK_BLUEPRINT_H

#include "tool/pack/run.h"

typedef struct {
    const char *name;
    FoundRead first; /* the first read that needs it */
} NamedReader;

/* A candidate that the plan changes. */
typedef struct {
    const Group *group;
    const Candidate *candidate;
    const CpLayout *layout;
    uint32_t first_pool; /* of its group, in Blueprint.pools */
    Numbers pools;       /* those that it reads, in Blueprint.pools */
    Numbers units;       /* those in which it needs edits */
    VECTOR(NamedReader) readers;
    Numbers reader_of_read; /* in the order of the family's reads */
    const char *helper;     /* the handle indexer or the row locator */
} Change;

typedef struct {
    Numbers changes;
    uint32_t home; /* the unit that defines it, if it is exported */
} PoolUsers;

typedef struct {
    const Run *run;
    VECTOR(Change) changes;
    VECTOR(Pool) pools;
    VECTOR(PoolUsers) pool_users;
    Numbers *unit_changes; /* by unit */
    Arena arena;
} Blueprint;

void blueprint_build(Blueprint *blueprint, const Run *run);
void blueprint_free(Blueprint *blueprint);
/* Equal in two blueprints only if they edit the unit alike. */
uint64_t unit_fingerprint(const Blueprint *blueprint, uint32_t unit);
/* The number of the change's first table, which stands for it. */
uint32_t change_owner(const Blueprint *blueprint, const Change *change);
const char *pool_prefix(const PackOptions *options);

#endif

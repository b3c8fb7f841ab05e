/* The plans of all groups with a name and a file for everything that they add to the code. */
#ifndef CONSTPACK_EMIT_CHANGE_SET_H
#define CONSTPACK_EMIT_CHANGE_SET_H

#include "rewrite/pool.h"
#include "tool/select/selection.h"

/* Every function that the rewrite adds starts with this. */
#define READER_PREFIX "packed_"

typedef enum {
    OUTPUT_SOURCE, /* one self-contained .c for each input */
    OUTPUT_DIFF,   /* edits to the inputs and their headers, in place */
    OUTPUT_OBJECT  /* preprocessed C for each input, and the object made from it */
} OutputForm;

typedef struct {
    const char *name;
    FoundRead first;  /* the first read that needs it */
    bool is_exported; /* by the file of that read, for the others to call */
} NamedReader;

/* A candidate that the plan changes. */
typedef struct {
    const Group *group;
    const Candidate *candidate;
    const CpLayout *layout;
    uint32_t first_pool; /* of its group, in ChangeSet.pools */
    Numbers pools;       /* those that it reads, in ChangeSet.pools */
    Numbers units;       /* those in which it needs edits */
    VECTOR(NamedReader) readers;
    Numbers reader_of_read; /* in the order of the candidate's reads */
    uint32_t handle_start;  /* bytes from its family's first handle */
    const char *helper;     /* the handle indexer or the row locator */
    const char *source;     /* the array that keeps its initializer, or NULL */
} Change;

typedef struct {
    Numbers changes;
    uint32_t home; /* the unit that defines it, if it is exported */
} PoolUsers;

typedef struct {
    const Selection *selection;
    OutputForm output;
    VECTOR(Change) changes;
    VECTOR(Pool) pools;
    VECTOR(PoolUsers) pool_users;
    Numbers *unit_changes;  /* by unit */
    NameMap router_numbers; /* see routers.h */
    Words router_names;
    Arena arena;
} ChangeSet;

void change_set_build(ChangeSet *set, const Selection *selection, OutputForm output);
void change_set_free(ChangeSet *set);
/* Equal in two change sets only if they edit the unit alike. */
uint64_t unit_fingerprint(const ChangeSet *set, uint32_t unit);
/* What the read's reader is to assume of its index. */
Parity reader_parity(const Change *change, const FoundRead *read);
uint32_t change_family(const Change *change);
/* The address of the change's first element, as a handle. */
uint32_t change_handle(const ChangeSet *set, const Change *change);
/* The number of the change's first table, which stands for it. */
uint32_t change_owner(const ChangeSet *set, const Change *change);
const char *pool_prefix(const PackOptions *options);

#endif

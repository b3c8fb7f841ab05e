/* Which functions a change needs, and names for them and its pools that clash with no other. */
#ifndef CONSTPACK_EMIT_NAMES_H
#define CONSTPACK_EMIT_NAMES_H

#include "tool/emit/change_set.h"

typedef struct {
    ChangeSet *set;
    NameMap *taken;         /* by unit */
    uint32_t *handles_used; /* by family */
} Namer;

/* A name that none of those files uses, which is then taken in them. */
const char *unique_name(Namer *namer, const Numbers *units, const char *wanted);
/* An exported name must not meet that of another library which was packed on its own. */
const char *exported_suffix(ChangeSet *set, uint64_t hash, const Table *first);
/* Its readers, its routers and its helper. Its units must be known. */
void name_functions(Namer *namer, Change *change);

#endif

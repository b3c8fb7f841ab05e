/* Where the latest links in the current folder put their symbols. It is kept in the cache. */
#ifndef CONSTPACK_LINK_HISTORY_H
#define CONSTPACK_LINK_HISTORY_H

#include "tool/link/survey.h"
#include "tool/system/cache.h"

typedef struct {
    const char *name;
    uint64_t plain, delivered;
} Placing;

typedef struct {
    const char *output; /* absolute */
    const char *build;  /* the same for the links of one `constpack build`; else NULL */
    VECTOR(Placing) addresses;
    Numbers inputs; /* by hash_of_object and hash_of_number */
} PastLink;

typedef struct {
    VECTOR(PastLink) links; /* the latest first */
    Arena arena;
} History;

/* `cache` may be NULL, and then nothing is known or kept. Release with history_free. */
void history_read(History *history, const Cache *cache);
/* `image` is the one that was delivered. */
void history_add(const Survey *survey, const Object *image, Cache *cache);
void history_free(History *history);

uint32_t hash_of_object(const LinkObject *object);
/* Whether a script or --defsym may have set it. */
bool is_number(const Symbol *symbol);
uint32_t hash_of_number(const Symbol *symbol);
/* For find_address: the symbols of an image whose names no other has. */
NameMap index_addresses(const Object *image);
const Symbol *find_address(const Object *image, const NameMap *index, const char *name);

#endif

/* cp_plan, with its results kept in the cache. */
#ifndef CONSTPACK_SELECT_PLAN_CACHE_H
#define CONSTPACK_SELECT_PLAN_CACHE_H

#include "core/constpack.h"
#include "tool/system/cache.h"

/* The cache may be NULL. */
CpStatus plan_with_cache(Cache *cache, const CpTable *tables, size_t count,
                         const CpOptions *options, CpPlan *plan);

#endif

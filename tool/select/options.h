/* What the user asks of the packing, whichever command runs it. */
#ifndef CONSTPACK_SELECT_OPTIONS_H
#define CONSTPACK_SELECT_OPTIONS_H

#include "core/support/name_map.h"
#include "tool/flow/graph.h"
#include "tool/select/profile.h"
#include "tool/system/cache.h"

typedef struct {
    const char *glob;
    double threshold;
} LossyRule;

typedef VECTOR(LossyRule) LossyRules;

/* The threshold of the last rule that names the array, or `otherwise`. */
double lossy_threshold(const LossyRules *rules, const char *name, double otherwise);

enum { USUAL_TIME_PRICE = 10 };

typedef struct {
    CpSearch search;
    unsigned max_loads;
    Assumptions assumed;
    bool assume_all_used;
    bool ignore_size;  /* --no-size-veto: rewrite whatever can be, to test constpack itself */
    bool checks_reads; /* every table that can have a reader gets one, which traps outside it */
    /* The bytes that each percent of slowdown must save: 0 for the smallest, or INFINITY. */
    double time_price;
    bool has_time_price; /* the user gave it, so neither an overflow nor a profile moves it */
    const char *profile_path;
    const Profile *profile; /* that file, once it is read */
    size_t missing_bytes;   /* by which the plain image overflows */
    bool packs_only_to_fit;
    Words only, exclude; /* globs */
    LossyRules lossy;
    const char *pool_name; /* a C identifier; NULL for the default */
    unsigned jobs;         /* at least 1 */
    const NameMap
        *linked_helpers;       /* functions of the compiler's library that the image has anyway */
    Cache *cache;              /* NULL for none */
    const char *review_folder; /* where a link keeps the rewritten sources, or NULL */
    bool show_progress;
    bool estimate_more; /* fill in `could_save` and `more_with_...`, which takes longer */
} PackOptions;

/* As "narrow, map". */
void add_method_names(Text *text, unsigned methods);

#endif

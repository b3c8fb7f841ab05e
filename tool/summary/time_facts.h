/* How often the parts of a file's functions run, and what they call. These are guesses. They only
 * weigh one correct rewrite against another, and the analysis of pointers never sees them. */
#ifndef CONSTPACK_SUMMARY_TIME_FACTS_H
#define CONSTPACK_SUMMARY_TIME_FACTS_H

#include "tool/source/token_range.h"
#include "tool/summary/pointer_facts.h"

typedef struct {
    Name name;
    Site site;          /* where its definition starts */
    uint32_t body_line; /* of its opening brace; 0 if a macro makes it */
    bool is_exported, is_interrupt_handler;
    bool has_own_target; /* so a function for the usual one may not be inlined into it */
} Routine;

typedef enum { REGION_BODY, REGION_LOOP, REGION_BRANCH } RegionKind;

/* Regions are in the order of their first tokens, and each lies within its parent. */
typedef struct {
    RegionKind kind;
    uint32_t routine;
    uint32_t parent; /* an earlier region; a body is its own */
    TokenRange tokens;
    uint32_t line; /* of its first statement */
    /* Of a loop: its trips, or 0 if they are not known. Of a branch: it is one of so many. */
    uint32_t count;
    uint32_t instructions; /* without those of the regions in it, and of what it calls */
} Region;

/* A call of a function by its name. */
typedef struct {
    uint32_t region;
    Name callee;
} CallSite;

#endif

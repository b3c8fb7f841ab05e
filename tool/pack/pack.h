/* The main job: scan the sources, plan, rewrite and verify. Writes only scratch files. */
#ifndef CONSTPACK_PACK_H
#define CONSTPACK_PACK_H

#include "core/constpack.h"
#include "tool/compiler/command.h"
#include "tool/report/report.h"

typedef struct {
    const char *glob;
    double threshold;
} LossyRule;

typedef VECTOR(LossyRule) LossyRules;

/* The threshold of the last rule that names the array, or `otherwise`. */
double lossy_threshold(const LossyRules *rules, const char *name, double otherwise);

typedef struct {
    CpSearch search;
    unsigned max_loads;
    bool whole_program, no_outside_calls, share_addresses, assume_all_used;
    bool ignore_size;    /* --no-size-veto: rewrite whatever can be, to test constpack itself */
    Words only, exclude; /* globs */
    LossyRules lossy;
    const char *pool_name; /* a C identifier; NULL for the default */
    unsigned jobs;         /* at least 1 */
    bool show_progress;
    bool estimate_more; /* fill in `could_save` and `more_with_...`, which takes longer */
} PackOptions;

typedef enum {
    GOAL_SOURCE, /* one self-contained .c for each input */
    GOAL_DIFF,   /* edits to the inputs and their headers, in place */
    GOAL_OBJECT  /* preprocessed C for each input, and the object made from it */
} PackGoal;

typedef struct {
    Compilation compilation;
    /* Optional: an object already made by `compilation`, without LTO. Saves compiling it. */
    const char *object;
} PackInput;

/* Both paths are NULL if the input stays as it is. They last until scratch_remove. */
typedef struct {
    const char *text;   /* a scratch file with the new source, or the new preprocessed C */
    const char *object; /* a scratch file with the object that verification made, without LTO */
} PackOutput;

typedef struct {
    PackOutput *outputs; /* one for each input */
    Text diff;           /* for GOAL_DIFF; its paths are relative to the current folder */
    Words files_read;    /* the inputs and their own headers, as absolute paths */
    Report report;
    Text error; /* on failure: whole lines that name the file and the cause */
    Arena arena;
} PackResult;

/* False if an input or the compiler failed. Either way, release with pack_result_free. */
bool pack(const PackInput *inputs, size_t count, const PackOptions *options, PackGoal goal,
          PackResult *result);
void pack_result_free(PackResult *result);

#endif

/* A link that is only looked at. It keeps all symbols, and tells what it read and where that went.
 */
#ifndef CONSTPACK_LINK_TRIAL_H
#define CONSTPACK_LINK_TRIAL_H

#include "tool/link/command.h"
#include "tool/link/map.h"
#include "tool/link/mirror.h"
#include "tool/link/origins.h"

/* What the trials of one link share. */
typedef struct {
    const LinkCommand *command;
    Origins origins;
    Mirror mirror; /* opened on first use */
} Bench;

typedef enum {
    TRIAL_IN_MIRROR = 1 << 0, /* otherwise it reads the user's files, and writes a scratch image */
    TRIAL_FORCED = 1 << 1     /* the linker is told to write an image in spite of errors */
} TrialFlag;

typedef struct {
    uint32_t origin;
    bool is_replaced; /* it was read from what was put into the mirror */
} Load;

typedef struct {
    ProcessResult result;
    const char *path; /* of the image */
    Object image;
    VECTOR(Load) loads; /* files, and members of archives, in the linker's order */
    MapForm form;
    MapEntries entries;
    Arena arena;
} Trial;

/* Gives the cause if the linker fails, or says anything that is not understood. Either way, release
 * with trial_free. */
const char *trial_run(Trial *trial, Bench *bench, const LinkWords *words, unsigned flags);
/* Whether a trial leaves out some of the words, and so makes other files or messages than they do.
 */
bool trial_omits_words(const LinkWords *words);
/* Runs all the words in the mirror, and reads only the image. */
const char *trial_run_exactly(Trial *trial, Bench *bench, const LinkWords *words);
/* mold lists a member whether or not it takes it. */
static inline bool lists_idle_members(const Trial *trial)
{
    return trial->form == MAP_OF_MOLD;
}
void trial_free(Trial *trial);

/* Gives the cause of a failure. */
const char *bench_open_mirror(Bench *bench);
void bench_free(Bench *bench);

#endif

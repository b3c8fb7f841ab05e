/* What `launch` made of an object before, so that a hit in ccache is not followed by a whole run.
 *
 * An entry is found by the unpacked object, the command and the options. It also lists the source
 * and its own headers with their digests, since an annotation leaves no trace in an object. */
#ifndef CONSTPACK_LAUNCH_RECALL_H
#define CONSTPACK_LAUNCH_RECALL_H

#include "tool/cli/options.h"

typedef struct {
    Text object; /* empty if the original stays */
    Text report; /* as JSON */
} Outcome;

typedef struct {
    Cache cache;
    Digest key;
    bool is_open;
} Recall;

/* False unless the outcome is known. Either way, release with recall_close. */
bool recall_outcome(Recall *recall, const Options *options, const Compilation *compilation,
                    const char *object, Outcome *outcome);
void remember_outcome(Recall *recall, const Words *files_read, Outcome *outcome);
void recall_close(Recall *recall);

#endif

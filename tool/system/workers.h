/* Tasks in forked processes, so that a crash or a runaway in one costs only that task. */
#ifndef CONSTPACK_WORKERS_H
#define CONSTPACK_WORKERS_H

#include "rewrite/text.h"

typedef struct {
    size_t count;
    unsigned jobs;
    const char *progress; /* a label to show with the count on a terminal, or NULL */
    void *context;
    /* Runs in a fresh child, which ends without exit handlers. */
    void (*work)(void *context, size_t task, Text *reply);
    /* Runs in the parent, in any order. `reply` is NULL if the child died; `cause` says how. */
    void (*collect)(void *context, size_t task, const Text *reply, const char *cause);
} Workers;

void workers_run(const Workers *workers);

#endif

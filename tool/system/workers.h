/* Tasks in forked processes, so that a crash or a runaway in one costs only that task. */
#ifndef CONSTPACK_SYSTEM_WORKERS_H
#define CONSTPACK_SYSTEM_WORKERS_H

#include "core/support/text.h"

typedef struct {
    size_t count;
    unsigned jobs;
    const char *progress; /* a label to show with the count on a terminal, or NULL */
    void *context;
    /* Runs in a fresh child, which ends without exit handlers. */
    void (*work)(void *context, size_t task, Text *reply);
    /* Runs in the parent, in any order. `reply` is NULL if the child died; `cause` says how. */
    void (*collect)(void *context, size_t task, const Text *reply, const char *cause);
    /* Caps on each child and on each program that it runs; 0 for the defaults below. */
    unsigned cpu_seconds, memory_megabytes;
} Workers;

enum { WORKER_CPU_SECONDS = 300, WORKER_MEMORY_MEGABYTES = 8192, MAX_JOBS = 256 };

void workers_run(const Workers *workers);
/* How many processors this process may use. */
unsigned processor_count(void);

#endif

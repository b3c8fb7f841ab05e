#include "core/support/parallel.h"

#include "core/support/memory.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

typedef struct {
    void (*task)(void *context, size_t which);
    void *context;
    size_t count;
    atomic_size_t next;
} TaskQueue;

static void *work(void *argument)
{
    TaskQueue *queue = argument;
    for (size_t which = queue->next++; which < queue->count; which = queue->next++)
        queue->task(queue->context, which);
    return NULL;
}

void cp_run_parallel(size_t count, unsigned threads, void (*task)(void *context, size_t which),
                     void *context)
{
    TaskQueue queue = {.task = task, .context = context, .count = count};
    size_t wanted = LESSER(count, threads), started = 0;
    pthread_t *others = NEW(pthread_t, wanted);
    /* This thread works too, so one that cannot be started only costs time. */
    while (started + 1 < wanted && pthread_create(&others[started], NULL, work, &queue) == 0)
        started++;
    work(&queue);
    while (started > 0)
        pthread_join(others[--started], NULL);
    free(others);
}

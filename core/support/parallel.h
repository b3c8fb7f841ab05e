#ifndef CONSTPACK_CORE_SUPPORT_PARALLEL_H
#define CONSTPACK_CORE_SUPPORT_PARALLEL_H

#include <stddef.h>

/* Calls task(context, i) for each i below `count`, on up to `threads` threads, and waits. */
void cp_run_parallel(size_t count, unsigned threads, void (*task)(void *context, size_t which),
                     void *context);

#endif

/* Counts the heap, through the linker's --wrap of the functions that the core's allocator calls. */
#ifndef CONSTPACK_BENCH_HEAP_H
#define CONSTPACK_BENCH_HEAP_H

#include <stddef.h>

void heap_start_counting(void);
/* The most bytes that were held at once since the start. */
size_t heap_stop_counting(void);

#endif

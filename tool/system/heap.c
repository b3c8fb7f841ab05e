#include "tool/system/heap.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { HUGE_PAGE_BYTES = 2 << 20, HEAP_BYTES = 24 << 20, LARGEST_BLOCK_BYTES = 8 << 20 };

void start_heap_in_huge_pages(void)
{
#if defined M_ARENA_MAX && !defined CONSTPACK_SANITIZE
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_TRIM_THRESHOLD, 4 * HEAP_BYTES);
    mallopt(M_MMAP_THRESHOLD, HEAP_BYTES + HUGE_PAGE_BYTES);
    char *heap = malloc(HEAP_BYTES);
    if (heap) {
        /* What lies before the first whole page stays taken, so that nothing else lands there. */
        static void *volatile skipped;
        size_t size = -(uintptr_t)heap % HUGE_PAGE_BYTES;
        madvise(heap + size, HEAP_BYTES - HUGE_PAGE_BYTES, MADV_HUGEPAGE);
        skipped = realloc(heap, size + 1);
        (void)skipped;
    }
    mallopt(M_MMAP_THRESHOLD, LARGEST_BLOCK_BYTES);
#endif
}

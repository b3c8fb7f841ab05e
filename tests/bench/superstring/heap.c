#include "tests/bench/superstring/heap.h"

#include "core/support/memory.h"

#include <malloc.h>
#include <stdbool.h>

void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *items, size_t size) __asm__("__real_realloc");
void real_free(void *items) __asm__("__real_free");
void *counted_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *counted_realloc(void *items, size_t size) __asm__("__wrap_realloc");
void counted_free(void *items) __asm__("__wrap_free");

static bool counting;
static size_t held, peak;

static void *gain(void *items)
{
    held += counting ? malloc_usable_size(items) : 0;
    peak = GREATER(peak, held);
    return items;
}

static void *lose(void *items)
{
    held -= counting ? malloc_usable_size(items) : 0;
    return items;
}

void *counted_calloc(size_t count, size_t size)
{
    return gain(real_calloc(count, size));
}

void *counted_realloc(void *items, size_t size)
{
    return gain(real_realloc(lose(items), size));
}

void counted_free(void *items)
{
    real_free(lose(items));
}

void heap_start_counting(void)
{
    held = peak = 0;
    counting = true;
}

size_t heap_stop_counting(void)
{
    counting = false;
    return peak;
}

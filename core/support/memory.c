#include "core/support/memory.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { FIRST_BLOCK_BYTES = 1 << 10, LARGEST_BLOCK_BYTES = 1 << 16, HUGE_PAGE_BYTES = 1 << 21 };

struct ArenaBlock {
    struct ArenaBlock *next;
    size_t used, size;
    _Alignas(max_align_t) unsigned char bytes[];
};

static _Noreturn void out_of_memory(void)
{
    fputs("constpack: error: out of memory\n", stderr);
    exit(1);
}

static size_t total_bytes(size_t count, size_t size)
{
    if (size && count > SIZE_MAX / 2 / size)
        out_of_memory();
    return GREATER(count * size, 1);
}

/* Large tables are read at random; with small pages, faults and TLB misses dominate their cost. */
static void *in_huge_pages(void *items, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    size_t skipped = -(uintptr_t)items % HUGE_PAGE_BYTES;
    if (bytes >= skipped + HUGE_PAGE_BYTES)
        madvise((char *)items + skipped, (bytes - skipped) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES,
                MADV_HUGEPAGE);
#endif
    return items;
}

void *cp_allocate(size_t count, size_t size)
{
    void *items = calloc(total_bytes(count, size), 1);
    if (!items)
        out_of_memory();
    return in_huge_pages(items, count * size);
}

void *cp_reallocate(void *items, size_t count, size_t size)
{
    void *moved = realloc(items, total_bytes(count, size));
    if (!moved)
        out_of_memory();
    return in_huge_pages(moved, count * size);
}

void *cp_arena_allocate(Arena *arena, size_t count, size_t size)
{
    const size_t align = _Alignof(max_align_t);
    size_t bytes = (total_bytes(count, size) + align - 1) / align * align;
    struct ArenaBlock *block = arena->blocks;
    if (!block || block->size - block->used < bytes) {
        size_t usual =
            block ? LESSER(2 * block->size, (size_t)LARGEST_BLOCK_BYTES) : FIRST_BLOCK_BYTES;
        size_t room = GREATER(bytes, usual);
        block = cp_allocate(1, sizeof *block + room);
        block->size = room;
        block->next = arena->blocks;
        arena->blocks = block;
    }
    block->used += bytes;
    return block->bytes + block->used - bytes;
}

char *cp_arena_copy(Arena *arena, const void *bytes, size_t size)
{
    char *copy = cp_arena_allocate(arena, size + 1, 1);
    if (size)
        memcpy(copy, bytes, size);
    return copy;
}

void cp_arena_free(Arena *arena)
{
    while (arena->blocks) {
        struct ArenaBlock *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
}

/* The one checked allocator. Running out of memory ends the process with status 1. */
#ifndef CONSTPACK_CORE_SUPPORT_MEMORY_H
#define CONSTPACK_CORE_SUPPORT_MEMORY_H

#include <stddef.h>

/* Zeroed room for `count` items. Never NULL; release with free(). */
void *cp_allocate(size_t count, size_t size) __attribute__((returns_nonnull));
void *cp_reallocate(void *items, size_t count, size_t size) __attribute__((returns_nonnull));

#define NEW(type, count) ((type *)cp_allocate(count, sizeof(type)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define LESSER(a, b) ((a) < (b) ? (a) : (b))
#define GREATER(a, b) ((a) > (b) ? (a) : (b))

/* Allocations that end together. A zeroed Arena is empty. */
typedef struct {
    struct ArenaBlock *blocks;
} Arena;

void *cp_arena_allocate(Arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));
/* A copy of `size` bytes, followed by a NUL. */
char *cp_arena_copy(Arena *arena, const void *bytes, size_t size) __attribute__((returns_nonnull));
void cp_arena_free(Arena *arena);

#define ARENA_NEW(arena, type, count) ((type *)cp_arena_allocate(arena, count, sizeof(type)))

#endif

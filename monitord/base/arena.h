/* A bump allocator for things that die together. A zeroed struct is an empty arena. */
#pragma once

#include "base/memory.h"

struct arena {
    struct arena_chunk *chunks; /* newest first */
    char *next, *end;
};

void *arena_grow(struct arena *arena, size_t size) __attribute__((returns_nonnull));

/* Uninitialised, and aligned for pointers and 64-bit integers. */
static inline void *arena_alloc(struct arena *arena, size_t size) {
    size = (size + 7) & ~(size_t)7;
    if (!arena->next || size > (size_t)(arena->end - arena->next))
        return arena_grow(arena, size);
    void *block = arena->next;
    arena->next += size;
    return block;
}

void *arena_zalloc(struct arena *arena, size_t size) __attribute__((returns_nonnull));
void *arena_copy(struct arena *arena, const void *source, size_t size);
char *arena_strndup(struct arena *arena, const char *string, size_t length);
char *arena_strdup(struct arena *arena, const char *string);
char *arena_printf(struct arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);

/* Frees every allocation, and keeps the newest chunk for reuse. */
void arena_reset(struct arena *arena);
void arena_free(struct arena *arena);

#include "base/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { FIRST_CHUNK = 1024, LARGEST_ORDINARY_CHUNK = 1 << 20 };

struct arena_chunk {
    struct arena_chunk *older;
    size_t size;
    char bytes[];
};

void *arena_grow(struct arena *arena, size_t size) {
    size_t chunk_size = arena->chunks ? arena->chunks->size * 2 : FIRST_CHUNK;
    if (chunk_size > LARGEST_ORDINARY_CHUNK)
        chunk_size = LARGEST_ORDINARY_CHUNK;
    if (chunk_size < size)
        chunk_size = size;
    struct arena_chunk *chunk = must_alloc(sizeof *chunk + chunk_size);
    chunk->older = arena->chunks;
    chunk->size = chunk_size;
    *arena = (struct arena){chunk, chunk->bytes + size, chunk->bytes + chunk_size};
    return chunk->bytes;
}

void *arena_zalloc(struct arena *arena, size_t size) {
    return memset(arena_alloc(arena, size), 0, size);
}

void *arena_copy(struct arena *arena, const void *source, size_t size) {
    void *copy = arena_alloc(arena, size);
    return size ? memcpy(copy, source, size) : copy;
}

char *arena_strndup(struct arena *arena, const char *string, size_t length) {
    char *copy = arena_alloc(arena, length + 1);
    if (length)
        memcpy(copy, string, length);
    copy[length] = '\0';
    return copy;
}

char *arena_strdup(struct arena *arena, const char *string) {
    return arena_strndup(arena, string, strlen(string));
}

char *arena_printf(struct arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *string = arena_alloc(arena, size);
    va_start(arguments, format);
    vsnprintf(string, size, format, arguments);
    va_end(arguments);
    return string;
}

static void free_chunks(struct arena_chunk *chunk) {
    while (chunk) {
        struct arena_chunk *older = chunk->older;
        free(chunk);
        chunk = older;
    }
}

void arena_reset(struct arena *arena) {
    if (!arena->chunks)
        return;
    free_chunks(arena->chunks->older);
    arena->chunks->older = NULL;
    arena->next = arena->chunks->bytes;
}

void arena_free(struct arena *arena) {
    free_chunks(arena->chunks);
    *arena = (struct arena){0};
}

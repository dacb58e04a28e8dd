/* Allocation that never returns NULL. Budgets keep the process within memory; should the system
 * refuse all the same, no verdict could be trusted, so the process says so and exits. */
#pragma once

#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
/* Before a hot loop over a short constant table, whose entries then fold into the code. */
#define UNROLLED _Pragma("GCC unroll 16")
#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/* Asks for a block to be brought into the cache, and does not wait for it. It may be NULL. */
static inline void warm(const void *block, size_t size) {
    enum { CACHE_LINE = 64 };
    for (size_t at = 0; block && at < size; at += CACHE_LINE)
        __builtin_prefetch((const char *)block + at);
}

void *must_alloc(size_t size) __attribute__((returns_nonnull, malloc));
void *must_zalloc(size_t size) __attribute__((returns_nonnull, malloc));
void *must_realloc(void *block, size_t size) __attribute__((returns_nonnull));
char *must_strdup(const char *string) __attribute__((returns_nonnull, malloc));

/* Allocation that never returns NULL. Budgets keep the process within memory; should the system
 * refuse all the same, no verdict could be trusted, so the process says so and exits. */
#pragma once

#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

void *must_alloc(size_t size) __attribute__((returns_nonnull, malloc));
void *must_zalloc(size_t size) __attribute__((returns_nonnull, malloc));
void *must_realloc(void *block, size_t size) __attribute__((returns_nonnull));
char *must_strdup(const char *string) __attribute__((returns_nonnull, malloc));

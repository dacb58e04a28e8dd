#include "base/memory.h"

#include <stdio.h>
#include <string.h>

enum { EXIT_INCONCLUSIVE = 3 };

static void *checked(void *block, size_t size) {
    if (!block) {
        fprintf(stderr, "monitord: out of memory (%zu bytes were needed)\n", size);
        _Exit(EXIT_INCONCLUSIVE);
    }
    return block;
}

void *must_alloc(size_t size) {
    return checked(malloc(size ? size : 1), size);
}

void *must_zalloc(size_t size) {
    return checked(calloc(1, size ? size : 1), size);
}

void *must_realloc(void *block, size_t size) {
    return checked(realloc(block, size ? size : 1), size);
}

char *must_strdup(const char *string) {
    size_t size = strlen(string) + 1;
    return memcpy(must_alloc(size), string, size);
}

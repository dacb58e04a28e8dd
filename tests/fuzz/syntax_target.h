/* Whatever the bytes, a reader gives a result or an error with a place and a caret. */
#pragma once

#include "fuzz.h"
#include "syntax/source.h"
#include "json/utf8.h"

#include <string.h>

typedef bool source_reader(struct arena *arena, const struct source *source, struct error *error);

static inline int fuzz_reader(const uint8_t *data, size_t size, source_reader *reader) {
    struct arena arena = {0};
    struct error error = {""};
    const struct source *source = source_decode(&arena, "f", (const char *)data, size, &error);
    fuzz_require(!source || utf8_is_valid(source->text, source->length));
    if (!source || !reader(&arena, source, &error)) {
        size_t length = strlen(error.message);
        fuzz_require(!strncmp(error.message, "f:", 2));
        fuzz_require(length == ERROR_SIZE - 1 || error.message[length - 1] == '^');
    }
    arena_free(&arena);
    return 0;
}

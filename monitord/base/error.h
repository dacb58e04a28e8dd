/* Why something was refused, in words for the user. A function that can fail takes a
 * `struct error *` last and returns false or NULL; callers add context on the way up. */
#pragma once

#include "base/memory.h"

#include <stdbool.h>

enum { ERROR_SIZE = 4096 };

struct error {
    char message[ERROR_SIZE]; /* may span lines; has no final newline */
};

void error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
void error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
void error_append(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Sets the message and yields false: `return error_fail(error, "...")`. */
#define error_fail(...) (error_set(__VA_ARGS__), false)

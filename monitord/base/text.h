/* A growable string. A zeroed struct is empty. */
#pragma once

#include "base/memory.h"

#include <stdarg.h>

struct text {
    char *bytes; /* NULL, or NUL-terminated */
    size_t length, capacity;
};

void text_append(struct text *text, const char *bytes, size_t length);
void text_add(struct text *text, const char *string);
void text_add_char(struct text *text, char character);
void text_printf(struct text *text, const char *format, ...) PRINTF_LIKE(2, 3);
void text_vprintf(struct text *text, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
void text_truncate(struct text *text, size_t length);

/* Never NULL. Valid until the next change. */
static inline const char *text_string(const struct text *text) {
    return text->bytes ? text->bytes : "";
}

/* Hands the string to the caller, who frees it, and leaves the text empty. */
char *text_take(struct text *text);
void text_free(struct text *text);

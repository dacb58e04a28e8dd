#include "base/text.h"

#include <stdio.h>
#include <string.h>

static char *reserve(struct text *text, size_t extra) {
    size_t needed = text->length + extra + 1;
    if (!text->bytes || needed > text->capacity) {
        text->capacity = needed < 32 ? 64 : needed * 2;
        text->bytes = must_realloc(text->bytes, text->capacity);
    }
    return text->bytes + text->length;
}

void text_append(struct text *text, const char *bytes, size_t length) {
    char *end = reserve(text, length);
    if (length)
        memcpy(end, bytes, length);
    end[length] = '\0';
    text->length += length;
}

void text_add(struct text *text, const char *string) {
    text_append(text, string, strlen(string));
}

void text_add_char(struct text *text, char character) {
    text_append(text, &character, 1);
}

void text_vprintf(struct text *text, const char *format, va_list arguments) {
    va_list measuring;
    va_copy(measuring, arguments);
    size_t length = (size_t)vsnprintf(NULL, 0, format, measuring);
    va_end(measuring);
    vsnprintf(reserve(text, length), length + 1, format, arguments);
    text->length += length;
}

void text_printf(struct text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(text, format, arguments);
    va_end(arguments);
}

void text_truncate(struct text *text, size_t length) {
    if (length < text->length) {
        text->length = length;
        text->bytes[length] = '\0';
    }
}

char *text_take(struct text *text) {
    char *string = text->bytes ? text->bytes : must_strdup("");
    *text = (struct text){0};
    return string;
}

void text_free(struct text *text) {
    free(text->bytes);
    *text = (struct text){0};
}

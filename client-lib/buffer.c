#include "buffer.h"

#include <stdlib.h>
#include <string.h>

uint8_t *buffer_reserve(struct buffer *buffer, size_t size) {
    if (!buffer->bytes || size > buffer->capacity - buffer->length) {
        size_t capacity = 2 * buffer->length + size + 1;
        uint8_t *bytes = realloc(buffer->bytes, capacity);
        if (!bytes) {
            buffer->failed = true;
            return NULL;
        }
        buffer->bytes = bytes;
        buffer->capacity = capacity;
    }
    return buffer->bytes + buffer->length;
}

void buffer_append(struct buffer *buffer, const void *bytes, size_t size) {
    uint8_t *end = buffer_reserve(buffer, size);
    if (end)
        buffer_advance(buffer, mempcpy(end, bytes, size));
}

void buffer_free(struct buffer *buffer) {
    free(buffer->bytes);
    *buffer = (struct buffer){0};
}

/* Bytes on their way out. It grows to the largest parcel's needs, on the courier's thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A zeroed struct is empty. */
struct buffer {
    uint8_t *bytes;
    size_t length, capacity;
    size_t sent; /* of `length` */
    bool failed; /* memory ran out, and something is missing */
};

/* Room for so many bytes at the end, or NULL. buffer_advance says how many were used. */
uint8_t *buffer_reserve(struct buffer *buffer, size_t size);

static inline void buffer_advance(struct buffer *buffer, const uint8_t *end) {
    buffer->length = (size_t)(end - buffer->bytes);
}

static inline void buffer_clear(struct buffer *buffer) {
    buffer->length = buffer->sent = 0;
    buffer->failed = false;
}

void buffer_append(struct buffer *buffer, const void *bytes, size_t size);
void buffer_free(struct buffer *buffer);

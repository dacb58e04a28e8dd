/* A queue of entries of any size, between one writer and one reader. An entry begins with its size
 * as a uint32_t, is aligned to 8 bytes and never wraps: a size of 0 says to go on at the start.
 * Positions only grow. There are no pointers inside, so a ring outlives its process in a file. */
#pragma once

#include <stdalign.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { CACHE_LINE = 64 };

struct ring_ends {
    alignas(CACHE_LINE) _Atomic uint64_t head; /* what the writer has published */
    alignas(CACHE_LINE) _Atomic uint64_t tail; /* what the reader has let go */
};

struct ring {
    struct ring_ends *ends;
    uint8_t *bytes;
    uint64_t capacity; /* a power of two, and at least twice any entry */
};

static inline uint64_t ring_head(const struct ring *ring) {
    return atomic_load_explicit(&ring->ends->head, memory_order_acquire);
}

static inline uint64_t ring_tail(const struct ring *ring) {
    return atomic_load_explicit(&ring->ends->tail, memory_order_acquire);
}

static inline uint64_t ring_aligned(uint64_t size) {
    return (size + 7) & ~(uint64_t)7;
}

static inline void *ring_at(const struct ring *ring, uint64_t position) {
    return ring->bytes + (position & (ring->capacity - 1));
}

static inline uint64_t ring_left_in_lap(const struct ring *ring, uint64_t position) {
    return ring->capacity - (position & (ring->capacity - 1));
}

/* Where the head would be after an entry of this size. */
static inline uint64_t ring_head_after(const struct ring *ring, uint32_t size) {
    uint64_t head = atomic_load_explicit(&ring->ends->head, memory_order_relaxed);
    uint64_t left = ring_left_in_lap(ring, head);
    return head + ring_aligned(size) + (size > left ? left : 0);
}

static inline bool ring_reaches(const struct ring *ring, uint64_t head) {
    return head - ring_tail(ring) <= ring->capacity;
}

/* Where to write the entry that ends at `head`, which the ring must reach. */
static inline void *ring_claim(const struct ring *ring, uint64_t head, uint32_t size) {
    uint64_t old = atomic_load_explicit(&ring->ends->head, memory_order_relaxed);
    memset(ring_at(ring, old), 0, sizeof size);
    return ring_at(ring, head - ring_aligned(size));
}

static inline void ring_publish(const struct ring *ring, uint64_t head) {
    atomic_store_explicit(&ring->ends->head, head, memory_order_release);
}

/* The entry at *position, which is before the head. Moves *position past it. */
static inline void *ring_read(const struct ring *ring, uint64_t *position) {
    if (!*(const uint32_t *)ring_at(ring, *position))
        *position += ring_left_in_lap(ring, *position);
    uint32_t *entry = ring_at(ring, *position);
    *position += ring_aligned(*entry);
    return entry;
}

static inline void ring_release(const struct ring *ring, uint64_t tail) {
    atomic_store_explicit(&ring->ends->tail, tail, memory_order_release);
}

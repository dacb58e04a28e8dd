/* A lock-free queue for one producer and one consumer. */
#ifndef RING_RING_H
#define RING_RING_H

#include "fault.h"

#include <ghostlock.h>
#include <stdalign.h>

enum { RING_SIZE = 64, CACHE_LINE = 64 };

/* One thread's side. The other thread reads only `published`. */
struct side {
    alignas(CACHE_LINE) _Atomic int64_t published;
    alignas(CACHE_LINE) int64_t count; /* of its accesses to the slots */
    int64_t loaded;                    /* the other side's count, when last seen */
    memory_order load_order, store_order;
    const char *name;
    ghost_guard *guard;
};

struct ring {
    struct side producer, consumer;
    int64_t slots[RING_SIZE];
    enum fault fault;
    cue pushing;
};

void ring_init(struct ring *ring, bool sequentially_consistent, enum fault fault, ghost_node *node);
/* False if it is full, or empty. `lock` is the calling thread's. */
bool ring_push(struct ring *ring, ghost_lock *lock, int64_t item);
bool ring_pop(struct ring *ring, ghost_lock *lock, int64_t *item);

#endif

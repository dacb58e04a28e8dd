/* A priority queue by time, then rank. A zeroed one is empty. */
#pragma once

#include "base/nanos.h"
#include "base/vector.h"

struct appointment {
    nanos time;
    uint64_t rank;
    void *item;
};

typedef VECTOR(struct appointment) agenda;

void agenda_add(agenda *queue, struct appointment appointment);
/* The queue must not be empty. */
struct appointment agenda_take(agenda *queue);

static inline nanos agenda_next_time(const agenda *queue) {
    return queue->count ? queue->items[0].time : TIME_NEVER;
}

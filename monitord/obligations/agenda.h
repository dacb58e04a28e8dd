/* Duties by their next deadline: a heap in which each duty knows its place. */
#pragma once

#include "obligations/duty.h"

struct appointment {
    reading deadline;
    struct duty *duty;
};

typedef VECTOR(struct appointment) agenda;

/* Adds or moves the duty; TIME_NEVER takes it out. */
void agenda_set(agenda *heap, struct duty *duty, reading deadline);

static inline reading agenda_deadline(const agenda *heap) {
    return heap->count ? heap->items[0].deadline : TIME_NEVER;
}

/* Gives memory back once a vector is far emptier than it has been. */
#define vector_trim(vector)                                                                        \
    do {                                                                                           \
        if ((vector)->capacity > 64 && (vector)->count < (vector)->capacity / 4) {                 \
            (vector)->capacity = (vector)->count * 2 + 16;                                         \
            (vector)->items =                                                                      \
                must_realloc((vector)->items, (vector)->capacity * sizeof *(vector)->items);       \
        }                                                                                          \
    } while (0)

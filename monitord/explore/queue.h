/* The states that wait to be expanded, first in, first out. Each takes a word for every variable:
 * a variable has far fewer values than the model has states, and equal ones are mostly held once.
 */
#pragma once

#include "value/value.h"

/* Start with {.width = variables}. */
struct state_queue {
    size_t width;
    struct queue_block *oldest, *newest;
    value *recent; /* kept values by hash, for later states to share */
    size_t bytes;  /* without the values */
};

/* Keeps the values, and a word of the caller's with them. May fail as value_hash does. */
void state_queue_push(struct state_queue *queue, const value *state, uint64_t word);
/* The caller comes to own the values. False if the queue is empty. */
bool state_queue_pop(struct state_queue *queue, value *state, uint64_t *word);
void state_queue_free(struct state_queue *queue);

/* Releases each value, and leaves VALUE_NONE. */
void state_clear(value *state, size_t width);
/* Clears the state, and makes it a kept copy of another. */
void state_assign(value *state, const value *other, size_t width);

#include "explore/queue.h"

#include <string.h>

enum { BLOCK_STATES = 1024, RECENT_COUNT = 1 << 17 };

/* States [taken, filled) wait here, each as its values and then the caller's word. */
struct queue_block {
    struct queue_block *newer;
    size_t taken, filled;
    value words[];
};

static size_t block_size(const struct state_queue *queue) {
    return sizeof(struct queue_block) + BLOCK_STATES * (queue->width + 1) * sizeof(value);
}

static void add_block(struct state_queue *queue) {
    struct queue_block *block = must_alloc(block_size(queue));
    *block = (struct queue_block){0};
    *(queue->newest ? &queue->newest->newer : &queue->oldest) = block;
    queue->newest = block;
    queue->bytes += block_size(queue);
}

/* An equal value, which lasts as long as a temporary. */
static value share(struct state_queue *queue, value v) {
    if (!value_is_object(v))
        return v;
    uint64_t hash = value_hash(v);
    value *recent = &queue->recent[hash % RECENT_COUNT];
    if (*recent && value_hash(*recent) == hash && value_equal(*recent, v))
        return *recent;
    if (*recent)
        nursery_adopt(*recent);
    return *recent = value_keep(v);
}

void state_queue_push(struct state_queue *queue, const value *state, uint64_t word) {
    if (!queue->recent)
        queue->recent = must_zalloc(RECENT_COUNT * sizeof *queue->recent);
    if (!queue->newest || queue->newest->filled == BLOCK_STATES)
        add_block(queue);
    value *entry = queue->newest->words + queue->newest->filled * (queue->width + 1);
    for (size_t i = 0; i < queue->width; i++)
        entry[i] = share(queue, state[i]);
    /* Only now, when nothing can fail. */
    for (size_t i = 0; i < queue->width; i++)
        entry[i] = value_keep(entry[i]);
    entry[queue->width] = word;
    queue->newest->filled++;
}

bool state_queue_pop(struct state_queue *queue, value *state, uint64_t *word) {
    struct queue_block *block = queue->oldest;
    if (!block || block->taken == block->filled)
        return false;
    const value *entry = block->words + block->taken++ * (queue->width + 1);
    memcpy(state, entry, queue->width * sizeof *state);
    *word = entry[queue->width];
    if (block->taken == BLOCK_STATES) {
        queue->oldest = block->newer;
        queue->newest = block->newer ? queue->newest : NULL;
        queue->bytes -= block_size(queue);
        free(block);
    }
    return true;
}

void state_queue_free(struct state_queue *queue) {
    value *state = must_zalloc((queue->width + 1) * sizeof *state);
    for (uint64_t word; state_queue_pop(queue, state, &word);)
        state_clear(state, queue->width);
    free(state);
    free(queue->oldest);
    if (queue->recent)
        state_clear(queue->recent, RECENT_COUNT);
    free(queue->recent);
}

void state_clear(value *state, size_t width) {
    for (size_t i = 0; i < width; i++) {
        value_release(state[i]);
        state[i] = VALUE_NONE;
    }
}

void state_assign(value *state, const value *other, size_t width) {
    for (size_t i = 0; i < width; i++) {
        value kept = value_keep(other[i]);
        value_release(state[i]);
        state[i] = kept;
    }
}

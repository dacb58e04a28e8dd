#include "order/agenda.h"

static bool earlier(const struct appointment *a, const struct appointment *b) {
    return a->time < b->time || (a->time == b->time && a->rank < b->rank);
}

static void rise(agenda *queue, size_t at, struct appointment appointment) {
    while (at && earlier(&appointment, &queue->items[(at - 1) / 2])) {
        queue->items[at] = queue->items[(at - 1) / 2];
        at = (at - 1) / 2;
    }
    queue->items[at] = appointment;
}

void agenda_add(agenda *queue, struct appointment appointment) {
    vector_push(queue, appointment);
    rise(queue, queue->count - 1, appointment);
}

/* The last item nearly always belongs at the bottom, so the hole sinks all the way first. */
struct appointment agenda_take(agenda *queue) {
    struct appointment first = queue->items[0];
    struct appointment last = queue->items[--queue->count];
    size_t hole = 0;
    for (size_t child = 1; child < queue->count; child = 2 * hole + 1) {
        child +=
            child + 1 < queue->count && earlier(&queue->items[child + 1], &queue->items[child]);
        queue->items[hole] = queue->items[child];
        hole = child;
    }
    rise(queue, hole, last);
    return first;
}

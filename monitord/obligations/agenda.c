#include "obligations/agenda.h"

/* A wide heap is shallow, and each level that an entry moves costs a cache miss in its duty. */
enum { WIDTH = 8 };

static void place(agenda *heap, size_t at, struct appointment appointment) {
    heap->items[at] = appointment;
    appointment.duty->agenda_at = at;
}

static size_t earliest_child(const agenda *heap, size_t at) {
    size_t first = at * WIDTH + 1, earliest = first;
    for (size_t child = first + 1; child < first + WIDTH && child < heap->count; child++)
        if (heap->items[child].deadline < heap->items[earliest].deadline)
            earliest = child;
    return earliest;
}

/* Fills the hole at `at`. */
static void sift(agenda *heap, size_t at, struct appointment appointment) {
    while (at && heap->items[(at - 1) / WIDTH].deadline > appointment.deadline) {
        place(heap, at, heap->items[(at - 1) / WIDTH]);
        at = (at - 1) / WIDTH;
    }
    for (size_t child; (child = earliest_child(heap, at)) < heap->count &&
                       heap->items[child].deadline < appointment.deadline;
         at = child)
        place(heap, at, heap->items[child]);
    place(heap, at, appointment);
}

void agenda_set(agenda *heap, struct duty *duty, reading deadline) {
    size_t at = duty->agenda_at;
    bool is_listed = at < heap->count && heap->items[at].duty == duty;
    struct appointment appointment = {deadline, duty};
    if (deadline != TIME_NEVER) {
        if (!is_listed)
            vector_push(heap, appointment);
        sift(heap, is_listed ? at : heap->count - 1, appointment);
    } else if (is_listed) {
        if (at != --heap->count)
            sift(heap, at, heap->items[heap->count]);
        vector_trim(heap);
    }
}

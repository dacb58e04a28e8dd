#include "order/arrange.h"

#include "base/hash.h"

/* Earlier than any time, yet not TIME_NONE, with room for skew below it. */
#define BEFORE_ALL (INT64_MIN / 2)

/* In a timed run, an event with no time stands just after all that came before it. */
static void stamp_untimed(struct order *order) {
    nanos latest = nanos_max(order->latest_time, BEFORE_ALL);
    const char *file = NULL;
    VECTOR_EACH(each, &order->unarranged) {
        struct section *event = *each;
        if (event->file != file && !order->options.live)
            latest = BEFORE_ALL;
        file = event->file;
        if (event->timed)
            latest = nanos_max(latest, section_sent(event));
        else
            place_at(event, latest);
    }
}

static int by_sending(const void *first, const void *second) {
    const struct section *a = *(struct section *const *)first;
    const struct section *b = *(struct section *const *)second;
    int by_time = compare_integers(section_sent(a), section_sent(b));
    return by_time ? by_time : compare_integers((int64_t)a->serial, (int64_t)b->serial);
}

static void sort_by_sending(section_list *events) {
    for (size_t i = 1; i < events->count; i++) {
        if (by_sending(&events->items[i - 1], &events->items[i]) > 0) {
            qsort(events->items, events->count, sizeof *events->items, by_sending);
            return;
        }
    }
}

/* Moves to `at` the thread's next event of this type, if it has one at the same instant. */
static void pull_forward(section_list *events, size_t at, enum event_type type) {
    struct section **items = events->items;
    nanos instant = section_sent(items[at]);
    for (size_t i = at + 1; i < events->count && section_sent(items[i]) == instant; i++) {
        struct section *event = items[i];
        if (event->type == type && same_thread(event, items[at])) {
            memmove(items + at + 1, items + at, (i - at) * sizeof *items);
            items[at] = event;
            return;
        }
    }
}

/* Lines may stand in any order, so at one instant a thread's acquires and releases alternate. */
static void alternate_ties(section_list *events) {
    struct table open = {0};
    for (size_t at = 0; at < events->count; at++) {
        struct section *event = events->items[at];
        if (event->type > EVENT_RELEASE || (event->type == EVENT_SECTION && !open.count))
            continue;
        uint64_t thread = hash_pair(name_key(&event->node->name), event->thread_key);
        struct section *acquire = table_find(&open, thread, NULL, NULL);
        if ((acquire != NULL) != (event->type == EVENT_RELEASE))
            pull_forward(events, at, acquire ? EVENT_RELEASE : EVENT_ACQUIRE);
        event = events->items[at];
        if (event->type == EVENT_ACQUIRE && !acquire)
            table_add(&open, thread, event);
        else if (event->type == EVENT_RELEASE && acquire)
            table_remove(&open, thread, acquire);
    }
    table_free(&open);
}

/* The numbered events of one node's run, and the places in the list that they fill. */
struct numbered_run {
    section_list events;
    VECTOR(size_t) places;
    const struct section *lowest;
};

static int by_number(const void *first, const void *second) {
    int order = compare_integers((*(struct section *const *)first)->seq,
                                 (*(struct section *const *)second)->seq);
    return order ? order : by_sending(first, second);
}

static void put_back_by_number(struct numbered_run *run, section_list *all) {
    if (run->events.count)
        qsort(run->events.items, run->events.count, sizeof *run->events.items, by_number);
    for (size_t i = 0; i < run->events.count; i++)
        all->items[run->places.items[i]] = run->events.items[i];
    run->events.count = run->places.count = 0;
    run->lowest = NULL;
}

static bool begins_another_run(const struct numbered_run *run, const struct section *event) {
    const struct section *lowest = run->lowest;
    return lowest && (event->run != lowest->run ||
                      (event->seq == lowest->seq && section_sent(event) != section_sent(lowest)));
}

/* Threads take their numbers a little after their times, so the two orders can differ. */
static void sort_runs_by_number(section_list *events) {
    struct table runs = {0};
    struct numbered_run *run;
    for (size_t at = 0; at < events->count; at++) {
        struct section *event = events->items[at];
        if (event->seq == SEQ_NONE)
            continue;
        uint64_t node = name_key(&event->node->name);
        run = table_find(&runs, node, NULL, NULL);
        if (!run)
            table_add(&runs, node, run = must_zalloc(sizeof *run));
        if (begins_another_run(run, event))
            put_back_by_number(run, events);
        vector_push(&run->events, event);
        vector_push(&run->places, at);
        if (!run->lowest || event->seq < run->lowest->seq)
            run->lowest = event;
    }
    TABLE_EACH(run, &runs) {
        put_back_by_number(run, events);
        vector_free(&run->events);
        vector_free(&run->places);
        free(run);
    }
    table_free(&runs);
}

void arrange(struct order *order) {
    if (order->timing == TIMING_CLOCKS) {
        arrange_by_clocks(order);
    } else if (order->timing == TIMING_LINES) {
        VECTOR_EACH(event, &order->unarranged)
            place_at(*event, order->last_position += 2);
    } else {
        stamp_untimed(order);
        if (order->options.live)
            return;
        sort_by_sending(&order->unarranged);
        alternate_ties(&order->unarranged);
        if (order->numbered)
            sort_runs_by_number(&order->unarranged);
    }
}

/* Works out how far back in time each sorted letter can have an effect. */
#include "order/sorting.h"

struct sender {
    uint64_t run;
    int64_t last_seq;
    nanos last_tick;
};

static struct sender *sender_of(struct table *senders, const struct letter *letter) {
    struct sender *sender = table_find(senders, letter->node_key, NULL, NULL);
    if (!sender) {
        sender = must_alloc(sizeof *sender);
        *sender = (struct sender){letter->run, 0, TIME_NONE};
        table_add(senders, letter->node_key, sender);
    }
    return sender;
}

/* A loss, or the end of a run that a new one implies, may lie anywhere after the last tick. */
static nanos reach_of_break(struct sender *sender, const struct letter *letter) {
    bool follows_on = letter->seq == SEQ_NONE || letter->seq - 1 == sender->last_seq ||
                      (letter->seq == 0 && sender->last_seq == 0);
    bool breaks =
        letter->type == EVENT_GAP || !follows_on || (letter->run && letter->run != sender->run);
    nanos reach = breaks ? sender->last_tick : TIME_NEVER;
    sender->run = letter->run ? letter->run : sender->run;
    sender->last_seq = letter->seq == SEQ_NONE ? sender->last_seq : letter->seq;
    if (letter->type == EVENT_TICK && letter->timed)
        sender->last_tick = nanos_max(sender->last_tick, letter->sent);
    return reach;
}

/* Whatever ends a thread's open section bears on all of it. */
static nanos reach_of_release(struct table *open, struct letter *letter) {
    struct letter *acquire = table_find(open, letter->thread_key, NULL, NULL);
    if (acquire)
        acquire->never_released = false;
    if (acquire && letter->type != EVENT_SECTION)
        table_remove(open, letter->thread_key, acquire);
    if (letter->type == EVENT_ACQUIRE) {
        letter->never_released = true;
        table_add(open, letter->thread_key, letter);
    }
    return acquire ? acquire->acquire : letter->type == EVENT_RELEASE ? TIME_NONE : TIME_NEVER;
}

void find_watermarks(struct sorter *sorter) {
    struct table senders = {0}, open = {0};
    VECTOR_EACH(letter, &sorter->letters) {
        nanos reach = reach_of_break(sender_of(&senders, letter), letter);
        if (letter->type <= EVENT_RELEASE)
            reach = nanos_min(reach, reach_of_release(&open, letter));
        letter->watermark = nanos_min(letter->acquire, reach);
    }
    for (size_t i = sorter->letters.count; i-- > 1;) {
        struct letter *earlier = &sorter->letters.items[i - 1];
        earlier->watermark = nanos_min(earlier->watermark, earlier[1].watermark);
    }
    struct sender *sender;
    TABLE_EACH(sender, &senders)
        free(sender);
    table_free(&senders);
    table_free(&open);
}

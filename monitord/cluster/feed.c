#include "cluster/feed.h"

#include "cluster/parcel.h"

#include <inttypes.h>
#include <stdio.h>

#define POLL_PERIOD (40 * MILLISECOND)
#define PULSE_PERIOD (300 * MILLISECOND)
/* A feed that was at the end of the log this lately cannot have been passed by retention. */
#define LATELY (500 * MILLISECOND)

enum {
    BATCH = 64,
    MOST_QUEUED = 1024,
    MOST_QUEUED_BYTES = 4 << 20,
    TRIES_FOR_A_CHECKPOINT = 30,
};

/* The thread's own. */
struct reading {
    struct feed *feed;
    char key[KEY_SIZE];
    uint64_t position;
    nanos at_end_at, heard_at;
    struct fed batch[BATCH];
    size_t count;
};

static void deliver(struct feed *feed, const struct fed *items, size_t count, bool at_end) {
    worker_lock(&feed->worker);
    for (size_t i = 0; i < count; i++) {
        vector_push(&feed->queue, items[i]);
        feed->queued_bytes += items[i].message.bytes.length;
    }
    feed->ends_seen += at_end;
    worker_unlock(&feed->worker);
    if (count)
        turns_wake(feed->setting.turns);
}

static void fetch_checkpoint(struct feed *feed) {
    const struct feed_setting *setting = &feed->setting;
    struct fed fed = {.kind = FED_CHECKPOINT};
    enum answer answer;
    int tries = 0;
    do {
        answer = checkpoint_read(setting->broker, setting->partition, &setting->checkpoint,
                                 &fed.message.bytes);
        tries += answer == ANSWER_NO;
    } while (answer != ANSWER_YES && tries < TRIES_FOR_A_CHECKPOINT &&
             worker_may_retry(&feed->worker));
    if (answer != ANSWER_YES)
        text_free(&fed.message.bytes);
    deliver(feed, &fed, 1, false);
}

/* The answer that ended the batch. */
static enum answer read_batch(struct reading *reading) {
    const struct feed_setting *setting = &reading->feed->setting;
    uint64_t position = reading->position;
    size_t bytes = 0;
    for (reading->count = 0; reading->count < BATCH && bytes < MOST_QUEUED_BYTES;
         reading->count++) {
        struct fed *fed = &reading->batch[reading->count];
        *fed = (struct fed){.kind = FED_MESSAGE};
        enum answer answer =
            broker_next(setting->broker, setting->stream, reading->key, position, &fed->message);
        if (answer != ANSWER_YES)
            return answer;
        position = fed->message.sequence;
        bytes += fed->message.bytes.length;
    }
    return ANSWER_YES;
}

/* Asked after the reading, so that nothing can have been removed unseen in between. */
static bool check_retention(struct reading *reading) {
    struct feed *feed = reading->feed;
    if (nanos_between(reading->at_end_at, (nanos)uv_hrtime()) < LATELY)
        return true;
    uint64_t first;
    while (!broker_first(feed->setting.broker, STREAM_LOG, &first))
        if (!worker_may_retry(&feed->worker))
            return false;
    if (first > reading->position + 1)
        deliver(feed, &(struct fed){.kind = FED_LOSS}, 1, false);
    return true;
}

/* A partition's time passes only in its log, also when no relay writes there. */
static void pulse(struct reading *reading) {
    struct text message = {0};
    parcel_write(&message, &(struct parcel){0});
    broker_put(reading->feed->setting.broker, STREAM_LOG, reading->key, &message, WHATEVER_IS_THERE,
               NULL);
    text_free(&message);
    reading->heard_at = (nanos)uv_hrtime();
}

/* Returns whether more may be there at once. */
static bool read_on(struct reading *reading) {
    bool is_log = reading->feed->setting.stream == STREAM_LOG;
    nanos began = (nanos)uv_hrtime();
    enum answer answer = read_batch(reading);
    if (reading->count) {
        if (is_log && !check_retention(reading)) {
            while (reading->count)
                text_free(&reading->batch[--reading->count].message.bytes);
            return false;
        }
        reading->position = reading->batch[reading->count - 1].message.sequence;
        reading->heard_at = began;
    }
    deliver(reading->feed, reading->batch, reading->count, answer == ANSWER_NO);
    /* A partition that retention has emptied has no more either, but that is not its end. */
    if (answer == ANSWER_NO && reading->count)
        reading->at_end_at = began;
    if (is_log && answer == ANSWER_NO && began - reading->heard_at >= PULSE_PERIOD)
        pulse(reading);
    return answer == ANSWER_YES;
}

static bool is_full(const struct feed *feed) {
    return feed->queue.count >= MOST_QUEUED || feed->queued_bytes >= MOST_QUEUED_BYTES;
}

static void run(void *context) {
    struct feed *feed = context;
    struct worker *worker = &feed->worker;
    if (feed->awaits_position) {
        worker_unlock(worker);
        fetch_checkpoint(feed);
        worker_lock(worker);
    }
    while (feed->awaits_position && !worker->stopping)
        worker_rest(worker, SECOND);
    struct reading reading = {feed, "*", feed->position, TIME_NONE, (nanos)uv_hrtime(), .count = 0};
    if (feed->setting.stream == STREAM_LOG)
        snprintf(reading.key, sizeof reading.key, "%" PRIu32, feed->setting.partition);
    while (!worker->stopping) {
        bool more = !is_full(feed);
        worker_unlock(worker);
        more = more && read_on(&reading);
        worker_lock(worker);
        if (!more)
            worker_rest(worker, POLL_PERIOD);
    }
}

struct feed *feed_start(const struct feed_setting *setting) {
    struct feed *feed = must_alloc(sizeof *feed);
    *feed = (struct feed){.setting = *setting, .awaits_position = setting->checkpoint.id != 0};
    worker_start(&feed->worker, run, feed);
    return feed;
}

void feed_stop(struct feed *feed) {
    worker_stop(&feed->worker);
    VECTOR_EACH(fed, &feed->queue)
        text_free(&fed->message.bytes);
    vector_free(&feed->queue);
    free(feed);
}

bool feed_take(struct feed *feed, struct fed *fed) {
    worker_lock(&feed->worker);
    bool any = feed->queue.count, was_full = is_full(feed);
    if (any) {
        *fed = feed->queue.items[0];
        vector_remove(&feed->queue, 0);
        feed->queued_bytes -= fed->message.bytes.length;
    }
    if (was_full && !is_full(feed))
        worker_rouse(&feed->worker);
    worker_unlock(&feed->worker);
    return any;
}

void feed_go_on(struct feed *feed, uint64_t position) {
    worker_lock(&feed->worker);
    feed->position = position;
    feed->awaits_position = false;
    worker_rouse(&feed->worker);
    worker_unlock(&feed->worker);
}

uint64_t feed_ends_seen(struct feed *feed) {
    worker_lock(&feed->worker);
    uint64_t seen = feed->queue.count ? 0 : feed->ends_seen;
    worker_unlock(&feed->worker);
    return seen;
}

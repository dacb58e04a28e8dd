#include "cluster/herald.h"

#include "cluster/bulletin.h"
#include "store/archive.h"

#include <inttypes.h>
#include <stdio.h>

enum { MANY_WAITING = 64 };

struct herald {
    struct broker *broker;
    struct steward *steward;
    int64_t author;
    ZSTD_CCtx *compressor;
    struct worker worker;
    VECTOR(struct dispatch) queue; /* under the worker's lock */
};

struct finding_subject {
    char text[KEY_SIZE];
};

static struct finding_subject subject_for(uint64_t key) {
    struct finding_subject subject;
    snprintf(subject.text, sizeof subject.text, "%016" PRIx64, key);
    return subject;
}

/* With none stored, the bulletin is zeroed. */
static bool look_up(struct herald *herald, uint64_t key, struct stream_message *message,
                    struct bulletin *stored) {
    enum answer answer =
        key ? broker_last(herald->broker, STREAM_FINDINGS, subject_for(key).text, message)
            : ANSWER_NO;
    *stored = answer == ANSWER_YES ? bulletin_read(message) : (struct bulletin){0};
    return answer != ANSWER_FAILED;
}

/* A daemon that checks the log again from a checkpoint comes upon versions that are old news.
 * It signs the latest anew, since the daemon that it follows may have died before it could alert.
 */
static bool is_news(const struct bulletin *offered, const struct bulletin *stored) {
    bool same = stored->body && stored->author == offered->author &&
                stored->body_length == offered->body_length &&
                memcmp(stored->body, offered->body, offered->body_length) == 0;
    return !same && offered->position >= stored->position;
}

static bool publish(struct herald *herald, const struct dispatch *dispatch) {
    struct stream_message earlier = {0}, latest = {0};
    struct bulletin followed = {0}, stored = {0};
    bool done = look_up(herald, dispatch->followed_key, &earlier, &followed) &&
                look_up(herald, dispatch->key, &latest, &stored);
    struct bulletin offered = {stored.id,      followed.id,           dispatch->position,
                               herald->author, dispatch->bytes.bytes, dispatch->bytes.length};
    if (done && is_news(&offered, &stored)) {
        struct text message = {0};
        bulletin_write(&message, &offered);
        done = broker_put(herald->broker, STREAM_FINDINGS, subject_for(dispatch->key).text,
                          &message, latest.sequence, NULL) == ANSWER_YES;
        text_free(&message);
    }
    text_free(&earlier.bytes);
    text_free(&latest.bytes);
    return done;
}

static bool store_checkpoint(struct herald *herald, const struct dispatch *dispatch) {
    struct checkpoint_name name = {0};
    if (dispatch->bytes.length &&
        !checkpoint_write(herald->broker, dispatch->partition, &dispatch->bytes, &name))
        return false;
    steward_checkpointed(herald->steward, dispatch->partition, dispatch->term, &name,
                         dispatch->last);
    return true;
}

static void carry_out(struct herald *herald, struct dispatch *dispatch) {
    if (!dispatch->key) {
        struct text plain = dispatch->bytes;
        dispatch->bytes = (struct text){0};
        squeeze(herald->compressor, &plain, &dispatch->bytes);
        text_free(&plain);
    }
    for (bool done = false; !done;) {
        struct tenancy tenancy = steward_tenancy(herald->steward, dispatch->partition);
        done =
            tenancy.term != dispatch->term ||
            (!tenancy.lapsed && (dispatch->key ? publish : store_checkpoint)(herald, dispatch)) ||
            !worker_may_retry(&herald->worker);
    }
    text_free(&dispatch->bytes);
}

static void run(void *context) {
    struct herald *herald = context;
    while (!herald->worker.stopping) {
        if (!herald->queue.count) {
            worker_rest(&herald->worker, SECOND);
            continue;
        }
        struct dispatch dispatch = herald->queue.items[0];
        vector_remove(&herald->queue, 0);
        worker_unlock(&herald->worker);
        carry_out(herald, &dispatch);
        worker_lock(&herald->worker);
    }
}

struct herald *herald_start(struct broker *broker, struct steward *steward, int64_t author) {
    struct herald *herald = must_alloc(sizeof *herald);
    *herald = (struct herald){broker, steward, author, .compressor = archive_compressor()};
    if (!herald->compressor)
        abort();
    worker_start(&herald->worker, run, herald);
    return herald;
}

void herald_stop(struct herald *herald) {
    worker_stop(&herald->worker);
    VECTOR_EACH(dispatch, &herald->queue)
        text_free(&dispatch->bytes);
    vector_free(&herald->queue);
    ZSTD_freeCCtx(herald->compressor);
    free(herald);
}

void herald_send(struct herald *herald, const struct dispatch *dispatch) {
    worker_lock(&herald->worker);
    vector_push(&herald->queue, *dispatch);
    if (herald->queue.count == 1)
        worker_rouse(&herald->worker);
    worker_unlock(&herald->worker);
}

bool herald_is_behind(struct herald *herald) {
    worker_lock(&herald->worker);
    bool behind = herald->queue.count >= MANY_WAITING;
    worker_unlock(&herald->worker);
    return behind;
}

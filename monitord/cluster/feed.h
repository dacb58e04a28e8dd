/* A thread that reads ahead in a stream: one partition of the log, or all the findings. It asks for
 * each message by its position, so NATS keeps no consumer, and nothing is acknowledged or comes
 * twice. */
#pragma once

#include "base/vector.h"
#include "cluster/checkpoints.h"
#include "cluster/worker.h"
#include "serve/turns.h"

enum fed_kind {
    FED_MESSAGE,
    FED_LOSS,       /* retention has removed messages that had not been read */
    FED_CHECKPOINT, /* empty if it is gone. Nothing more comes until feed_go_on */
};

struct fed {
    enum fed_kind kind;
    struct stream_message message;
};

struct feed_setting {
    struct broker *broker;
    struct turns *turns; /* woken when there is more */
    enum stream stream;
    /* For the log: */
    uint32_t partition;
    struct checkpoint_name checkpoint;
};

struct feed {
    struct feed_setting setting;
    struct worker worker;
    /* Under the worker's lock. */
    VECTOR(struct fed) queue;
    size_t queued_bytes;
    bool awaits_position;
    uint64_t position;
    uint64_t ends_seen;
};

struct feed *feed_start(const struct feed_setting *setting);
/* Waits for the thread: worker_dismiss tells when that takes no time. */
void feed_stop(struct feed *feed);

/* The caller frees the message's bytes. */
bool feed_take(struct feed *feed, struct fed *fed);
void feed_go_on(struct feed *feed, uint64_t position);
/* How often it has found nothing more to read; 0 while something waits to be taken. */
uint64_t feed_ends_seen(struct feed *feed);

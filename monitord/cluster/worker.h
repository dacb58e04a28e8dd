/* A thread that talks to NATS on behalf of the loop, with the lock that the two share. */
#pragma once

#include "base/nanos.h"

#include <uv.h>

struct worker {
    uv_thread_t thread;
    void (*run)(void *context);
    void *context;

    uv_mutex_t mutex; /* guards the rest, and what its owner says */
    uv_cond_t roused;
    bool stopping, has_ended;
};

/* The worker must not move. `run` is entered, and returns, with the lock held. */
void worker_start(struct worker *worker, void (*run)(void *context), void *context);
/* Asks it to stop, and returns whether it has. It may be in a call to NATS. */
bool worker_dismiss(struct worker *worker);
/* Asks, and waits. The lock lasts until it is freed. */
void worker_join(struct worker *worker);
void worker_free(struct worker *worker);

static inline void worker_stop(struct worker *worker) {
    worker_join(worker);
    worker_free(worker);
}

static inline void worker_lock(struct worker *worker) {
    uv_mutex_lock(&worker->mutex);
}

static inline void worker_unlock(struct worker *worker) {
    uv_mutex_unlock(&worker->mutex);
}

/* These need the lock. A rest ends early when the worker is roused or dismissed. */
void worker_rouse(struct worker *worker);
void worker_rest(struct worker *worker, nanos duration);

/* For its own thread, without the lock, after a failure: rests, and says whether to try again. */
bool worker_may_retry(struct worker *worker);

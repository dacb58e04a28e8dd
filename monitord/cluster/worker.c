#include "cluster/worker.h"

#include "cluster/broker.h"

#define RETRY_PAUSE (100 * MILLISECOND)

static void work(void *context) {
    struct worker *worker = context;
    worker_lock(worker);
    worker->run(worker->context);
    worker->has_ended = true;
    worker_unlock(worker);
    broker_leave_thread();
}

void worker_start(struct worker *worker, void (*run)(void *context), void *context) {
    *worker = (struct worker){.run = run, .context = context};
    if (uv_mutex_init(&worker->mutex) != 0 || uv_cond_init(&worker->roused) != 0 ||
        uv_thread_create(&worker->thread, work, worker) != 0)
        abort();
}

bool worker_dismiss(struct worker *worker) {
    worker_lock(worker);
    worker->stopping = true;
    worker_rouse(worker);
    bool has_ended = worker->has_ended;
    worker_unlock(worker);
    return has_ended;
}

void worker_join(struct worker *worker) {
    worker_dismiss(worker);
    uv_thread_join(&worker->thread);
}

void worker_free(struct worker *worker) {
    uv_cond_destroy(&worker->roused);
    uv_mutex_destroy(&worker->mutex);
}

void worker_rouse(struct worker *worker) {
    uv_cond_signal(&worker->roused);
}

void worker_rest(struct worker *worker, nanos duration) {
    if (!worker->stopping)
        uv_cond_timedwait(&worker->roused, &worker->mutex, (uint64_t)duration);
}

bool worker_may_retry(struct worker *worker) {
    worker_lock(worker);
    worker_rest(worker, RETRY_PAUSE);
    bool may = !worker->stopping;
    worker_unlock(worker);
    return may;
}

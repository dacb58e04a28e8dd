#include "serve/turns.h"

#include "engine/engine.h"

#include <signal.h>
#include <sys/resource.h>

static const int stop_signals[STOP_SIGNALS] = {SIGTERM, SIGINT};

static void on_signal(uv_signal_t *handle, int number) {
    (void)number;
    ((struct turns *)handle->data)->stopping = true;
}

static void on_timer(uv_timer_t *timer) {
    uv_stop(timer->loop);
}

void turns_wake(void *turns) {
    uv_async_send(&((struct turns *)turns)->bell);
}

/* Each connection is a descriptor, and the usual soft limit is 1024. */
static void allow_many_files(void) {
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
}

bool turns_open(struct turns *turns, struct error *error) {
    int status = uv_loop_init(&turns->loop);
    if (status != 0)
        return error_fail(error, "cannot start the event loop: %s", uv_strerror(status));
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a limit on file sizes is then one more full disk */
    allow_many_files();
    uv_async_init(&turns->loop, &turns->bell, NULL);
    uv_timer_init(&turns->loop, &turns->timer);
    uv_timer_start(&turns->timer, on_timer, 0, ENGINE_CLOCK_PERIOD / MILLISECOND);
    for (size_t i = 0; i < COUNT_OF(stop_signals); i++) {
        uv_signal_init(&turns->loop, &turns->signals[i]);
        turns->signals[i].data = turns;
        uv_signal_start(&turns->signals[i], on_signal, stop_signals[i]);
    }
    return true;
}

static void close_handle(uv_handle_t *handle, void *context) {
    (void)context;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

void turns_close(struct turns *turns) {
    uv_walk(&turns->loop, close_handle, NULL);
    uv_run(&turns->loop, UV_RUN_DEFAULT);
    uv_loop_close(&turns->loop);
}

void turns_await(struct turns *turns, bool busy) {
    uv_run(&turns->loop, busy ? UV_RUN_NOWAIT : UV_RUN_ONCE);
}

/* The loop of a process that works in turns. Its handles only wake it: a socket, the bell, a signal
 * to stop, or ENGINE_CLOCK_PERIOD passing. */
#pragma once

#include "base/error.h"

#include <uv.h>

enum { STOP_SIGNALS = 2 };

struct turns {
    bool stopping; /* SIGTERM or SIGINT has come */
    uv_loop_t loop;
    uv_timer_t timer;
    uv_async_t bell;
    uv_signal_t signals[STOP_SIGNALS];
};

/* It must not move. */
bool turns_open(struct turns *turns, struct error *error);
void turns_close(struct turns *turns);

/* Rings the bell, from any thread. */
void turns_wake(void *turns);
/* Returns when the next turn is due, which is at once if `busy`. */
void turns_await(struct turns *turns, bool busy);

/* When a destination's next message may leave. Times are monotonic. */
#pragma once

#include "alert/outbox.h"

/* Start with {.period}. */
struct cadence {
    nanos period;
    nanos not_before;
    nanos rested_at; /* from when on a whole burst may go again */
    nanos renew_at;  /* 0 while nothing waits to be renewed */
    nanos backoff;   /* 0 unless the last attempt failed */
};

/* The caller sends a message whenever this is true. */
bool cadence_permits(struct cadence *cadence, enum urgency urgency, nanos now);
void cadence_succeed(struct cadence *cadence, nanos now);
/* `asked` is how long the destination wants to be left alone, or 0. */
void cadence_fail(struct cadence *cadence, nanos asked, nanos now);

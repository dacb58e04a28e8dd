/* Times for lines that have none. On one connection, the order of arrival is the order. Between
 * two connections that were open together it proves nothing, so an instance that both report on is
 * contested: it is still checked in that order, but can give no violation. */
#pragma once

#include "serve/monitor.h"

/* When a connection was open, in turns of the daemon's loop. It is counted. */
struct visit;

/* A zeroed struct is ready. */
struct arrivals {
    uint64_t turn;
    nanos now;          /* the daemon's time in this turn */
    nanos last_stamp;   /* stamps only grow */
    struct table users; /* for each instance with stamped lines, the visit that last sent one */
};

void arrivals_free(struct arrivals *arrivals);

struct visit *visit_begin(const struct arrivals *arrivals);
/* Its connection will send no more. Releases the caller's reference. */
void visit_end(struct visit *visit, const struct arrivals *arrivals);

/* A time after every stamp so far. */
nanos arrivals_next_stamp(struct arrivals *arrivals);
/* Gives the event the next time, in place of any that it had. */
void arrivals_stamp(struct arrivals *arrivals, struct event *event);
/* Notes that the visit reports on the instance, and contests that if need be. */
void arrivals_note(struct arrivals *arrivals, struct visit *visit, const struct datum *instance,
                   bool stamped, struct monitor *monitor);

static inline bool concerns_an_instance(const struct event *event) {
    return event->type <= EVENT_SYNC;
}

/* The daemon's side of one connection that speaks frames (docs/wire.md). Bytes go in; events and
 * the bytes to send back come out. It does no I/O and reads no clock.
 *
 *     wire_session_feed(session, bytes, length);
 *     call wire_session_next until it gives WIRE_STARVED or WIRE_REFUSED
 *     write `reply`; if the outcome is WIRE_REFUSED, close once it is written
 *
 * Nodes measure their clocks against `now` and convert their own times, so nothing here has to
 * outlive a connection. Repeats are not dropped here: the engine knows them by `run` and `seq`. */
#pragma once

#include "base/error.h"
#include "event/event.h"

/* Whether a connection that begins with this byte speaks frames. No UTF-8 text begins so. */
bool wire_begins_frames(char first);

/* What every session of one daemon shares. It outlives them. */
struct wire_host {
    const char *token; /* what a node must show; NULL to let any in */
    /* The daemon's time is CLOCK_MONOTONIC + epoch: Unix nanoseconds that never step. A daemon
     * that resumes a database must not go back in time, and under the same `clock` should keep
     * its epoch, so that nodes on its machine stay exact. */
    nanos epoch;
    const char *clock; /* clock_identity() from proto/; NULL or empty if unknown */
};

struct wire_session;

struct wire_session *wire_session_new(const struct wire_host *host);
void wire_session_free(struct wire_session *session);

/* Copies the bytes, the connection's first included. Memory stays within one frame and one feed
 * as long as the caller reads no more until wire_session_next has starved. */
void wire_session_feed(struct wire_session *session, const char *bytes, size_t length);

enum wire_outcome {
    WIRE_EVENT,   /* here is one; it is valid until the next call of wire_session_next */
    WIRE_SKIPPED, /* one event was bad; the error says why, and the rest will follow */
    WIRE_STARVED, /* feed more */
    WIRE_REFUSED, /* the error says why, `reply` tells the node, and the session is over */
};

/* Appends to `reply`. `now` is the daemon's time, read after the last feed's bytes arrived (a
 * time cached earlier would make nodes trust a wrong offset). A heartbeat comes out as a tick. */
enum wire_outcome wire_session_next(struct wire_session *session, nanos now, struct event *event,
                                    struct text *reply, struct error *error);

/* The node that the connection named, which is that of all its events; NULL until it is let in. */
const struct datum *wire_session_node(const struct wire_session *session);
/* Whether the node has said that it has sent everything: for engine_node_left. */
bool wire_session_finished(const struct wire_session *session);

/* How many batches have been yielded whole. Note it, commit the events, then acknowledge it. */
uint64_t wire_session_position(const struct wire_session *session);
/* Lets the node forget the batches up to `position`. Appends nothing if that is no news. */
void wire_session_acknowledge(struct wire_session *session, uint64_t position, struct text *reply);

/* Ends the session for a reason of the daemon's own, such as a limit or a shutdown. The node
 * reports the reason, and tries again later with all that was not acknowledged. */
void wire_session_refuse(struct wire_session *session, const char *reason, struct text *reply);

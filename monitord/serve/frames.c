/* The dialect of protobuf frames: one node to a connection. */
#include "clock_identity.h"
#include "serve/dialect.h"

struct frames {
    struct peer *peer;
    struct wire_session *session;
    const struct datum *node; /* NULL until it has joined */
};

static void *frames_open(struct peer *peer) {
    struct frames *frames = must_alloc(sizeof *frames);
    *frames = (struct frames){peer, wire_session_new(&peer->intake->host), NULL};
    return frames;
}

static void frames_free(void *state) {
    wire_session_free(((struct frames *)state)->session);
    free(state);
}

static void frames_feed(void *state, const char *bytes, size_t length) {
    wire_session_feed(((struct frames *)state)->session, bytes, length);
}

static void join_if_named(struct frames *frames) {
    frames->node = wire_session_node(frames->session);
    if (frames->node) {
        peer_admit(frames->peer);
        monitor_join(frames->peer->intake->monitor, frames->node, true);
    }
}

static bool deliver(struct frames *frames, const struct event *event, struct error *error) {
    struct intake *intake = frames->peer->intake;
    if (event->type == EVENT_TICK)
        frames->peer->reached = event->time;
    if (concerns_an_instance(event))
        arrivals_note(&intake->arrivals, frames->peer->visit, &event->instance, false,
                      intake->monitor);
    return monitor_accept(intake->monitor, event, error);
}

static enum dialect_outcome frames_take(void *state, size_t *quota, struct error *error) {
    struct frames *frames = state;
    struct peer *peer = frames->peer;
    nanos now = clock_reading() + peer->intake->host.epoch;
    for (; *quota; --*quota) {
        struct event event;
        enum wire_outcome outcome =
            wire_session_next(frames->session, now, &event, &peer->reply, error);
        if (!frames->node)
            join_if_named(frames);
        if (outcome == WIRE_STARVED) {
            peer->waiting |= wire_session_finished(frames->session);
            return DIALECT_STARVED;
        }
        if (outcome == WIRE_EVENT && deliver(frames, &event, error))
            continue;
        if (peer->admitted)
            monitor_skip(peer->intake->monitor, frames->node, "%s: %s", peer->name, error->message);
        if (outcome == WIRE_REFUSED)
            return DIALECT_REFUSED;
    }
    return DIALECT_MORE;
}

static void frames_part(void *state, enum parting parting) {
    (void)parting;
    struct frames *frames = state;
    if (frames->node)
        monitor_leave(frames->peer->intake->monitor, frames->node,
                      wire_session_finished(frames->session));
}

static uint64_t frames_position(const void *state) {
    return wire_session_position(((const struct frames *)state)->session);
}

static void frames_acknowledge(void *state, uint64_t position) {
    struct frames *frames = state;
    wire_session_acknowledge(frames->session, position, &frames->peer->reply);
}

static void frames_refuse(void *state, const char *reason) {
    struct frames *frames = state;
    wire_session_refuse(frames->session, reason, &frames->peer->reply);
}

const struct dialect frames_dialect = {
    .open = frames_open,
    .free = frames_free,
    .feed = frames_feed,
    .take = frames_take,
    .part = frames_part,
    .position = frames_position,
    .acknowledge = frames_acknowledge,
    .refuse = frames_refuse,
};

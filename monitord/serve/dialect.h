/* What a connection speaks: frames or JSON Lines. A dialect turns bytes into calls on the monitor,
 * and knows no socket. */
#pragma once

#include "serve/arrival.h"
#include "wire/session.h"

/* What all connections share. */
struct intake {
    struct monitor *monitor;
    struct wire_host host;
    struct arrivals arrivals;
};

/* The other end of one connection. */
struct peer {
    struct intake *intake;
    char *name; /* for messages */
    struct visit *visit;
    bool admitted; /* it has shown the token, or none is needed. Until then it leaves no trace */
    bool waiting;  /* it will go on only once it is acknowledged */
    nanos reached; /* the last watermark that was taken from it, or TIME_NONE */
    struct text reply;
};

enum dialect_outcome { DIALECT_MORE, DIALECT_STARVED, DIALECT_REFUSED };

enum parting {
    PARTING_ORDERLY, /* the peer closed the connection */
    PARTING_BROKEN,
};

struct dialect {
    void *(*open)(struct peer *peer);
    void (*free)(void *state);
    /* Only after `take` has starved. */
    void (*feed)(void *state, const char *bytes, size_t length);
    /* Takes messages, counting `quota` down. A refusal is in the reply, and in the error. */
    enum dialect_outcome (*take)(void *state, size_t *quota, struct error *error);
    /* Optional: moves the watermarks that the daemon keeps on the peer's behalf. */
    void (*tick)(void *state);
    /* No more will be fed or taken: the connection's nodes leave. */
    void (*part)(void *state, enum parting parting);
    /* Note the position, commit what was taken, then acknowledge it. */
    uint64_t (*position)(const void *state);
    void (*acknowledge)(void *state, uint64_t position);
    /* Tells the peer why the daemon is about to close the connection. */
    void (*refuse)(void *state, const char *reason);
};

extern const struct dialect frames_dialect, lines_dialect;

static inline void peer_admit(struct peer *peer) {
    if (!peer->admitted)
        monitor_expect_node(peer->intake->monitor);
    peer->admitted = true;
}

#include "serve/crowd.h"

#include "serve/pace.h"

#include <errno.h>
#include <stdio.h>

#define HELLO_PATIENCE (10 * SECOND)
#define REFUSAL_PATIENCE SECOND
#define ACCEPT_PAUSE (100 * MILLISECOND)
#define LAST_READING (2 * SECOND)
#define TICK_PERIOD (100 * MILLISECOND)

enum { MOST_UNWANTED = 64, MOST_ACCEPTS_A_TURN = 4096, LAST_QUOTA = 1024 };

struct entrance {
    uv_poll_t poll;
    const struct listener *listener;
    bool watched, has_callers;
    nanos paused_until;
};

/* Strangers can cause these at will, so there is at most one a second. */
static void complain(struct crowd *crowd, const char *whom, const char *trouble) {
    if (crowd->intake.arrivals.now - crowd->last_complaint < SECOND)
        return;
    crowd->last_complaint = crowd->intake.arrivals.now;
    printer_notice(crowd->intake.monitor->publisher.printer, "%s: %s", whom, trouble);
}

/* After an error libuv has stopped watching, and accepting says what is wrong. */
static void on_caller(uv_poll_t *poll, int status, int events) {
    (void)events;
    struct entrance *entrance = poll->data;
    entrance->has_callers = true;
    entrance->watched = status == 0;
}

static void watch(struct entrance *entrance, bool wanted) {
    if (wanted && !entrance->watched)
        uv_poll_start(&entrance->poll, UV_READABLE, on_caller);
    else if (!wanted)
        uv_poll_stop(&entrance->poll);
    entrance->watched = wanted;
}

void crowd_init(struct crowd *crowd, uv_loop_t *loop, const struct doors *doors,
                struct monitor *monitor, const struct wire_host *host, size_t limit) {
    *crowd = (struct crowd){.loop = loop,
                            .doors = doors,
                            .intake = {.monitor = monitor, .host = *host},
                            .limit = limit};
    snprintf(crowd->refusal, sizeof crowd->refusal,
             "the daemon has reached its limit of %zu connections (--max-connections)", limit);
    VECTOR_EACH(listener, &doors->listeners) {
        struct entrance *entrance = must_zalloc(sizeof *entrance);
        /* Only a kernel that can watch no more sockets fails this, and libuv aborts then too. */
        if (uv_poll_init_socket(loop, &entrance->poll, listener->fd) != 0)
            abort();
        entrance->poll.data = entrance;
        entrance->listener = listener;
        watch(entrance, true);
        vector_push(&crowd->entrances, entrance);
    }
}

static void free_entrance(uv_handle_t *poll) {
    free(poll->data);
}

void crowd_dismiss(struct crowd *crowd, const char *reason) {
    VECTOR_EACH(each, &crowd->connections) {
        connection_refuse(*each, reason);
        connection_settle(*each);
        connection_close(*each);
    }
    VECTOR_EACH(each, &crowd->entrances)
        uv_close((uv_handle_t *)&(*each)->poll, free_entrance);
    vector_free(&crowd->connections);
    vector_free(&crowd->entrances);
    arrivals_free(&crowd->intake.arrivals);
}

/* One past the limit is kept until its first byte, so that it is refused in words that it knows. */
static void take_in(struct crowd *crowd, const struct listener *listener, int fd, char *name) {
    bool unwanted = crowd->connections.count - crowd->unwanted >= crowd->limit;
    SSL_CTX *tls = listener->scheme == ADDRESS_TLS ? crowd->doors->tls : NULL;
    struct connection *connection = connection_new(crowd->loop, &crowd->intake, fd, tls, name,
                                                   unwanted ? crowd->refusal : NULL);
    if (connection && unwanted && crowd->unwanted == MOST_UNWANTED) {
        connection_close(connection);
    } else if (connection) {
        vector_push(&crowd->connections, connection);
        crowd->unwanted += unwanted;
    }
}

static void accept_callers(struct crowd *crowd, struct entrance *entrance) {
    for (int accepted = 0; accepted < MOST_ACCEPTS_A_TURN; accepted++) {
        char *name;
        int fd = listener_accept(entrance->listener, &name);
        if (fd >= 0) {
            take_in(crowd, entrance->listener, fd, name);
        } else if (errno == EAGAIN) {
            return;
        } else if (errno != ECONNABORTED && errno != EINTR) {
            complain(crowd, "cannot accept a connection", strerror(errno));
            entrance->paused_until = crowd->intake.arrivals.now + ACCEPT_PAUSE;
            return;
        }
    }
}

void crowd_admit(struct crowd *crowd, nanos now) {
    crowd->intake.arrivals.turn++;
    crowd->intake.arrivals.now = now;
    crowd->someone_parted = false;
    VECTOR_EACH(each, &crowd->entrances) {
        struct entrance *entrance = *each;
        if (entrance->has_callers)
            accept_callers(crowd, entrance);
        entrance->has_callers = false;
        watch(entrance, now >= entrance->paused_until);
    }
}

static void read_one(struct crowd *crowd, struct connection *connection, size_t quota) {
    struct error error;
    if (connection->has_input && !connection_read(connection, quota, &error))
        complain(crowd, connection->peer.name, error.message);
    nanos patience = connection->refusal ? REFUSAL_PATIENCE : HELLO_PATIENCE;
    if (!connection->peer.admitted && crowd->intake.arrivals.now - connection->opened > patience)
        connection_refuse(connection, "no token came in time");
    crowd->someone_parted |= connection->phase != PHASE_OPEN;
}

static nanos hindmost_with_input(const struct crowd *crowd) {
    nanos hindmost = TIME_NEVER;
    VECTOR_EACH(each, &crowd->connections)
        if ((*each)->phase == PHASE_OPEN && (*each)->has_input &&
            (*each)->peer.reached != TIME_NONE)
            hindmost = nanos_min(hindmost, (*each)->peer.reached);
    return hindmost;
}

bool crowd_read(struct crowd *crowd, size_t quota, bool probe) {
    nanos hindmost = probe ? TIME_NEVER : hindmost_with_input(crowd);
    const struct arrivals *arrivals = &crowd->intake.arrivals;
    nanos stamp_before = arrivals->last_stamp;
    bool more = false;
    VECTOR_EACH(each, &crowd->connections) {
        if ((*each)->phase != PHASE_OPEN)
            continue;
        (*each)->has_input |= probe;
        read_one(crowd, *each, pace_quota(quota, (*each)->peer.reached, hindmost));
        more |= (*each)->phase == PHASE_OPEN && (*each)->has_input;
    }
    if (arrivals->last_stamp != stamp_before || arrivals->now - crowd->last_tick >= TICK_PERIOD) {
        crowd->last_tick = arrivals->now;
        VECTOR_EACH(each, &crowd->connections)
            connection_tick(*each);
    }
    return more;
}

void crowd_read_the_rest(struct crowd *crowd) {
    nanos start = (nanos)uv_hrtime();
    uv_run(crowd->loop, UV_RUN_NOWAIT);
    crowd_admit(crowd, start + crowd->intake.host.epoch);
    while (crowd_read(crowd, LAST_QUOTA, true) && (nanos)uv_hrtime() - start < LAST_READING)
        continue;
}

bool crowd_is_waiting(const struct crowd *crowd) {
    VECTOR_EACH(each, &crowd->connections)
        if ((*each)->peer.waiting)
            return true;
    return false;
}

void crowd_commit_begins(struct crowd *crowd) {
    VECTOR_EACH(each, &crowd->connections)
        connection_commit_begins(*each);
}

void crowd_commit_is_done(struct crowd *crowd) {
    VECTOR_EACH(each, &crowd->connections)
        connection_commit_is_done(*each);
}

void crowd_settle(struct crowd *crowd) {
    size_t kept = 0;
    VECTOR_EACH(each, &crowd->connections) {
        struct connection *connection = *each;
        connection_settle(connection);
        if (connection->phase == PHASE_DONE) {
            crowd->unwanted -= connection->refusal != NULL;
            connection_close(connection);
        } else {
            crowd->connections.items[kept++] = connection;
        }
    }
    crowd->connections.count = kept;
}

#include "serve/connection.h"

enum {
    READ_SIZE = 64 << 10,
    MOST_READS = 16,            /* in one share, so that long messages cannot hog the loop */
    MOST_UNSENT_REPLY = 1 << 20 /* past this the peer is taken not to read at all */
};

/* A failed socket counts as readable: the read says what is wrong. libuv has stopped watching it.
 */
static void on_poll(uv_poll_t *poll, int status, int events) {
    struct connection *connection = poll->data;
    if (status < 0)
        connection->watched = 0;
    connection->has_input |=
        status < 0 || (events & UV_READABLE) || connection->link.read_must_write;
}

struct connection *connection_new(uv_loop_t *loop, struct intake *intake, int fd, SSL_CTX *tls,
                                  char *name, const char *refusal) {
    struct connection *connection = must_alloc(sizeof *connection);
    *connection =
        (struct connection){.peer = {.intake = intake, .name = name, .reached = TIME_NONE},
                            .has_input = true,
                            .starved = true,
                            .refusal = refusal,
                            .opened = intake->arrivals.now};
    link_adopt(&connection->link, fd, tls);
    if (uv_poll_init_socket(loop, &connection->poll, fd) != 0) {
        link_close(&connection->link);
        free(name);
        free(connection);
        return NULL;
    }
    connection->poll.data = connection;
    connection->peer.visit = visit_begin(&intake->arrivals);
    if (!intake->host.token && !refusal)
        peer_admit(&connection->peer);
    return connection;
}

static void part(struct connection *connection, enum parting parting) {
    if (connection->phase != PHASE_OPEN)
        return;
    if (connection->dialect)
        connection->dialect->part(connection->state, parting);
    visit_end(connection->peer.visit, &connection->peer.intake->arrivals);
    bool left_a_trace = connection->dialect && connection->peer.admitted;
    connection->phase = left_a_trace ? PHASE_PARTED : PHASE_DONE;
    connection->peer.waiting = left_a_trace;
}

static void free_connection(uv_handle_t *poll) {
    free(poll->data);
}

void connection_close(struct connection *connection) {
    part(connection, PARTING_BROKEN);
    uv_close((uv_handle_t *)&connection->poll, free_connection);
    link_close(&connection->link);
    if (connection->dialect)
        connection->dialect->free(connection->state);
    text_free(&connection->peer.reply);
    free(connection->peer.name);
}

void connection_refuse(struct connection *connection, const char *reason) {
    if (connection->phase == PHASE_OPEN && connection->dialect)
        connection->dialect->refuse(connection->state, reason);
    part(connection, PARTING_BROKEN);
}

static enum link_outcome fill(struct connection *connection, struct error *error) {
    char bytes[READ_SIZE];
    size_t length = sizeof bytes;
    enum link_outcome outcome = link_read(&connection->link, bytes, &length, error);
    if (outcome != LINK_MOVED)
        return outcome;
    if (!connection->dialect) {
        connection->dialect = wire_begins_frames(bytes[0]) ? &frames_dialect : &lines_dialect;
        connection->state = connection->dialect->open(&connection->peer);
    }
    connection->dialect->feed(connection->state, bytes, length);
    connection->starved = false;
    return outcome;
}

static bool stop_reading(struct connection *connection, enum link_outcome outcome) {
    connection->has_input = false;
    if (outcome != LINK_WOULD_BLOCK)
        part(connection, outcome == LINK_ENDED ? PARTING_ORDERLY : PARTING_BROKEN);
    return outcome != LINK_BROKEN;
}

bool connection_read(struct connection *connection, size_t quota, struct error *error) {
    for (int reads = 0; quota && reads < MOST_READS; reads++) {
        enum link_outcome read = connection->starved ? fill(connection, error) : LINK_MOVED;
        if (read != LINK_MOVED)
            return stop_reading(connection, read);
        if (connection->refusal) {
            connection_refuse(connection, connection->refusal);
            return error_fail(error, "%s", connection->refusal);
        }
        enum dialect_outcome taken = connection->dialect->take(connection->state, &quota, error);
        connection->starved = taken == DIALECT_STARVED;
        if (taken == DIALECT_REFUSED)
            return stop_reading(connection, LINK_BROKEN);
    }
    return true;
}

void connection_tick(struct connection *connection) {
    if (connection->phase == PHASE_OPEN && connection->dialect && connection->dialect->tick)
        connection->dialect->tick(connection->state);
}

void connection_commit_begins(struct connection *connection) {
    connection->peer.waiting = false;
    if (connection->dialect)
        connection->committing = connection->dialect->position(connection->state);
    if (connection->phase == PHASE_PARTED)
        connection->phase = PHASE_COMMITTING;
}

void connection_commit_is_done(struct connection *connection) {
    if (connection->dialect)
        connection->dialect->acknowledge(connection->state, connection->committing);
    if (connection->phase == PHASE_COMMITTING)
        connection->phase = PHASE_DONE;
}

void connection_settle(struct connection *connection) {
    struct text *reply = &connection->peer.reply;
    struct error ignored;
    /* A peer that cannot be written to may still have sent what is worth reading. */
    if (reply->length && !link_write(&connection->link, reply, &ignored))
        text_truncate(reply, 0);
    if (reply->length > MOST_UNSENT_REPLY)
        part(connection, PARTING_BROKEN);
    bool open = connection->phase == PHASE_OPEN;
    int wanted = (open && !connection->has_input ? UV_READABLE : 0) |
                 (open && (reply->length || connection->link.read_must_write) ? UV_WRITABLE : 0);
    if (!wanted && connection->watched)
        uv_poll_stop(&connection->poll);
    else if (wanted != connection->watched)
        uv_poll_start(&connection->poll, wanted, on_poll);
    connection->watched = wanted;
}

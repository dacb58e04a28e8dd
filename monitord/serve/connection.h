/* One connection, from its first byte to its last acknowledgement. The loop only marks it readable;
 * it is read when the server gives it a share, so what is not wanted yet stays in the socket. */
#pragma once

#include "net/link.h"
#include "serve/dialect.h"

#include <uv.h>

enum connection_phase {
    PHASE_OPEN,
    PHASE_PARTED,     /* no more is read */
    PHASE_COMMITTING, /* and all that was read is in the commit under way */
    PHASE_DONE,
};

struct connection {
    struct peer peer;
    struct link link;
    uv_poll_t poll;
    int watched; /* the events that `poll` was last given */
    enum connection_phase phase;
    const struct dialect *dialect; /* NULL before the first byte */
    void *state;
    bool has_input;      /* perhaps: in the socket, or fed and not yet taken */
    bool starved;        /* the dialect has taken all that it was fed */
    const char *refusal; /* why it will be refused once its dialect is known, or NULL */
    nanos opened;
    uint64_t committing; /* the position that the commit under way covers */
};

/* Takes the socket and the name. NULL if the loop cannot watch it. */
struct connection *connection_new(uv_loop_t *loop, struct intake *intake, int fd, SSL_CTX *tls,
                                  char *name, const char *refusal);
/* Nodes that it still speaks for leave, not having sent everything. The loop frees it. */
void connection_close(struct connection *connection);

/* Takes at most `quota` messages. False if that ended in a refusal or a break, which the error
 * explains. */
bool connection_read(struct connection *connection, size_t quota, struct error *error);
void connection_tick(struct connection *connection);
/* Reads no more, and tells the peer why. */
void connection_refuse(struct connection *connection, const char *reason);

void connection_commit_begins(struct connection *connection);
void connection_commit_is_done(struct connection *connection);

/* Writes what it can, and has the loop watch for what it needs next. */
void connection_settle(struct connection *connection);

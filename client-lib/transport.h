/* A non-blocking stream to the daemon: a Unix socket, TCP, or TLS over it. */
#pragma once

#include "options.h"

#include <sys/types.h>

struct transport {
    const struct options *options;
    int socket;      /* or -1 */
    bool connecting; /* TCP's handshake is under way */
    short awaited;   /* for poll; calls that could do nothing add to it */
    struct tls *tls;
    struct addrinfo *addresses, *untried;
};

bool transport_init(struct transport *transport, const struct options *options,
                    struct trouble *trouble);
void transport_free(struct transport *transport);

/* Begins to connect. Only looking up a host's name can block. */
bool transport_open(struct transport *transport, struct trouble *trouble);
void transport_close(struct transport *transport);

/* How many bytes were moved, which may be 0 for now; or -1, when the connection is over. */
ssize_t transport_read(struct transport *transport, void *bytes, size_t size,
                       struct trouble *trouble);
ssize_t transport_write(struct transport *transport, const void *bytes, size_t size,
                        struct trouble *trouble);

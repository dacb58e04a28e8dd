/* Addresses as people write them: unix:PATH, tcp:HOST:PORT and tls:HOST:PORT. */
#pragma once

#include "base/error.h"

#include <netdb.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/un.h>

enum address_scheme { ADDRESS_UNIX, ADDRESS_TCP, ADDRESS_TLS };

enum { ADDRESS_MOST_PLACES = 8 };

/* One thing that a socket can be bound or connected to. */
struct place {
    union {
        struct sockaddr any;
        struct sockaddr_in ipv4;
        struct sockaddr_in6 ipv6;
        struct sockaddr_un local;
    };
    socklen_t length;
};

struct address {
    enum address_scheme scheme;
    const char *written;                      /* borrowed */
    char host[NI_MAXHOST];                    /* or the path of a Unix socket */
    struct place places[ADDRESS_MOST_PLACES]; /* what the host resolves to, IPv4 first */
    size_t place_count;
};

bool address_resolve(const char *written, struct address *address, struct error *error);
/* The same for a bare HOST:PORT. An IPv6 host stands in brackets. */
bool address_resolve_tcp(const char *written, struct address *address, struct error *error);

/* Whether only this machine can reach it. */
bool place_is_local(const struct place *place);
/* HOST:PORT in numbers, for a place that is no Unix socket. The caller frees it. */
char *place_name(const struct place *place);

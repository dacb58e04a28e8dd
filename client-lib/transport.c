#include "transport.h"

#include "host.h"
#include "process.h"
#include "tls.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

/* Heartbeats never cease, so this also finds a peer that has vanished. */
enum { UNACKNOWLEDGED_MS = 30000 };

/* Without OpenSSL, each call into tls.c stands in a branch that the compiler drops. */
#define USES_TLS(transport) (GHOSTLOCK_TLS && (transport)->tls)

bool transport_init(struct transport *transport, const struct options *options,
                    struct trouble *trouble) {
    *transport = (struct transport){.options = options, .socket = -1};
    if (options->scheme != SCHEME_TLS)
        return true;
    if (GHOSTLOCK_TLS)
        transport->tls = tls_new(options, trouble);
    else
        trouble_set(trouble, "the library was built without TLS");
    return transport->tls;
}

static void close_socket(struct transport *transport) {
    process_lock();
    if (transport->socket >= 0)
        close(transport->socket);
    transport->socket = -1;
    process_unlock();
}

void transport_close(struct transport *transport) {
    if (USES_TLS(transport))
        tls_end(transport->tls);
    close_socket(transport);
    if (transport->addresses)
        freeaddrinfo(transport->addresses);
    transport->addresses = transport->untried = NULL;
    transport->connecting = false;
}

void transport_free(struct transport *transport) {
    if (USES_TLS(transport))
        tls_free(transport->tls);
}

static bool begin_connecting(struct transport *transport, const struct sockaddr *address,
                             socklen_t size, struct trouble *trouble) {
    close_socket(transport);
    process_lock();
    int fd = host_spare_streams(
        socket(address->sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    transport->socket = fd;
    process_unlock();
    if (fd < 0)
        return trouble_fail(trouble, "cannot make a socket: %m");
    if (address->sa_family != AF_UNIX) {
        setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
        setsockopt(fd, IPPROTO_TCP, TCP_USER_TIMEOUT, &(int){UNACKNOWLEDGED_MS}, sizeof(int));
    }
    transport->connecting = true;
    return !connect(fd, address, size) || errno == EINPROGRESS ||
           trouble_fail(trouble, "cannot connect: %m");
}

static bool try_next_address(struct transport *transport, struct trouble *trouble) {
    while (transport->untried) {
        const struct addrinfo *address = transport->untried;
        transport->untried = address->ai_next;
        if (begin_connecting(transport, address->ai_addr, address->ai_addrlen, trouble))
            return true;
    }
    return false;
}

bool transport_open(struct transport *transport, struct trouble *trouble) {
    const struct options *options = transport->options;
    if (options->scheme == SCHEME_UNIX) {
        struct sockaddr_un address = {.sun_family = AF_UNIX};
        memcpy(address.sun_path, options->place, strlen(options->place) + 1);
        return begin_connecting(transport, (struct sockaddr *)&address, sizeof address, trouble);
    }
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    int failure = getaddrinfo(options->place, options->port, &hints, &transport->addresses);
    if (failure)
        return trouble_fail(trouble, "cannot find the host: %s", gai_strerror(failure));
    transport->untried = transport->addresses;
    return try_next_address(transport, trouble);
}

/* 1 once connected, 0 if not yet, -1 on failure. */
static int await_connection(struct transport *transport, struct trouble *trouble) {
    while (transport->connecting) {
        struct pollfd ready = {.fd = transport->socket, .events = POLLOUT};
        if (poll(&ready, 1, 0) <= 0) {
            transport->awaited |= POLLOUT;
            return 0;
        }
        int failure = 0;
        getsockopt(transport->socket, SOL_SOCKET, SO_ERROR, &failure, &(socklen_t){sizeof failure});
        if (!failure) {
            transport->connecting = false;
            return USES_TLS(transport) && !tls_begin(transport->tls, ready.fd, trouble) ? -1 : 1;
        }
        errno = failure;
        trouble_set(trouble, "cannot connect: %m");
        if (!try_next_address(transport, trouble))
            return -1;
    }
    return 1;
}

static ssize_t interpret(struct transport *transport, ssize_t result, short event,
                         struct trouble *trouble) {
    if (result > 0)
        return result;
    if (result < 0 && (errno == EAGAIN || errno == EINTR)) {
        transport->awaited |= event;
        return 0;
    }
    bool closed = !result || errno == EPIPE || errno == ECONNRESET;
    trouble_set(trouble, closed ? "the daemon closed the connection" : "%m");
    return -1;
}

ssize_t transport_read(struct transport *transport, void *bytes, size_t size,
                       struct trouble *trouble) {
    int connected = await_connection(transport, trouble);
    if (connected <= 0)
        return connected;
    if (USES_TLS(transport))
        return tls_read(transport->tls, bytes, size, &transport->awaited, trouble);
    return interpret(transport, recv(transport->socket, bytes, size, 0), POLLIN, trouble);
}

ssize_t transport_write(struct transport *transport, const void *bytes, size_t size,
                        struct trouble *trouble) {
    int connected = await_connection(transport, trouble);
    if (connected <= 0)
        return connected;
    if (USES_TLS(transport))
        return tls_write(transport->tls, bytes, size, &transport->awaited, trouble);
    return interpret(transport, send(transport->socket, bytes, size, MSG_NOSIGNAL), POLLOUT,
                     trouble);
}

#include "net/listener.h"

#include "base/text.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SOCKET_FLAGS = SOCK_NONBLOCK | SOCK_CLOEXEC };

static bool clear_stale_socket(const struct address *address, struct error *error) {
    struct stat status;
    if (lstat(address->host, &status) != 0)
        return true;
    if (!S_ISSOCK(status.st_mode))
        return error_fail(error, "a file is there that is not a socket");
    const struct place *place = &address->places[0];
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCKET_FLAGS, 0);
    if (probe < 0)
        return error_fail(error, "%s", strerror(errno));
    int outcome = connect(probe, &place->any, place->length) ? errno : 0;
    close(probe);
    if (outcome == 0 || outcome == EAGAIN)
        return error_fail(error, "it is in use: another process is listening there");
    if (outcome != ECONNREFUSED)
        return error_fail(error, "%s", strerror(outcome));
    return unlink(address->host) == 0 || error_fail(error, "%s", strerror(errno));
}

static void set_option(int fd, int level, int option, int value) {
    setsockopt(fd, level, option, &value, sizeof value);
}

static bool bind_and_listen(struct listener *listener, const struct address *address,
                            struct error *error) {
    struct place place = address->places[0];
    struct sockaddr *name = &place.any;
    listener->fd = socket(name->sa_family, SOCK_STREAM | SOCKET_FLAGS, 0);
    if (listener->fd < 0)
        return error_fail(error, "%s", strerror(errno));
    set_option(listener->fd, SOL_SOCKET, SO_REUSEADDR, 1);
    if (bind(listener->fd, name, place.length) != 0 || listen(listener->fd, SOMAXCONN) != 0 ||
        getsockname(listener->fd, name, &place.length) != 0)
        return error_fail(error, "%s", strerror(errno));
    listener->where =
        address->scheme == ADDRESS_UNIX ? must_strdup(address->host) : place_name(&place);
    return true;
}

bool listener_open(struct listener *listener, const struct address *address, struct error *error) {
    *listener = (struct listener){.fd = -1, .scheme = address->scheme};
    if ((address->scheme != ADDRESS_UNIX || clear_stale_socket(address, error)) &&
        bind_and_listen(listener, address, error))
        return true;
    error_prefix(error, "cannot listen on %s: ", address->written);
    listener_close(listener);
    return false;
}

void listener_close(struct listener *listener) {
    if (listener->where && listener->scheme == ADDRESS_UNIX)
        unlink(listener->where);
    if (listener->fd >= 0)
        close(listener->fd);
    free(listener->where);
    *listener = (struct listener){.fd = -1};
}

static char *process_name(int fd) {
    struct ucred peer = {0};
    socklen_t length = sizeof peer;
    getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &length);
    struct text name = {0};
    text_printf(&name, "process %d", (int)peer.pid);
    return text_take(&name);
}

int listener_accept(const struct listener *listener, char **peer) {
    struct place place = {.length = sizeof place.local};
    int fd = accept4(listener->fd, &place.any, &place.length, SOCKET_FLAGS);
    if (fd < 0)
        return fd;
    if (listener->scheme == ADDRESS_UNIX) {
        *peer = process_name(fd);
        return fd;
    }
    /* A machine that vanished closes nothing: probes free its connection within two minutes. */
    set_option(fd, SOL_SOCKET, SO_KEEPALIVE, 1);
    set_option(fd, IPPROTO_TCP, TCP_KEEPIDLE, 30);
    set_option(fd, IPPROTO_TCP, TCP_KEEPINTVL, 10);
    set_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);
    *peer = place_name(&place);
    return fd;
}

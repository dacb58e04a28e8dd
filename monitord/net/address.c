#include "net/address.h"

#include "base/text.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>

static bool resolve_path(const char *path, struct address *address, struct error *error) {
    struct sockaddr_un place = {.sun_family = AF_UNIX};
    size_t length = strlen(path);
    if (length == 0 || length >= sizeof place.sun_path)
        return error_fail(error, "%s: the path of a socket must have 1 to %zu bytes",
                          address->written, sizeof place.sun_path - 1);
    memcpy(place.sun_path, path, length + 1);
    memcpy(address->host, path, length + 1);
    address->places[0].local = place;
    address->places[0].length = sizeof place;
    address->place_count = 1;
    return true;
}

static bool is_port(const char *port) {
    size_t digits = strspn(port, "0123456789");
    return digits > 0 && digits <= 5 && !port[digits] && strtol(port, NULL, 10) <= UINT16_MAX;
}

static void add_places(struct address *address, const struct addrinfo *found, int family) {
    for (; found && address->place_count < ADDRESS_MOST_PLACES; found = found->ai_next) {
        if (found->ai_family != family)
            continue;
        struct place *place = &address->places[address->place_count++];
        memcpy(&place->local, found->ai_addr, found->ai_addrlen);
        place->length = found->ai_addrlen;
    }
}

static bool resolve_host(const char *host, struct address *address, struct error *error) {
    const char *colon = strrchr(host, ':');
    if (!colon || colon == host || !is_port(colon + 1))
        return error_fail(error, "%s: expected HOST:PORT, with a port up to 65535",
                          address->written);
    int brackets = host[0] == '[' && colon[-1] == ']';
    snprintf(address->host, sizeof address->host, "%.*s", (int)(colon - host) - 2 * brackets,
             host + brackets);
    struct addrinfo wanted = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *found;
    int status = getaddrinfo(address->host, colon + 1, &wanted, &found);
    if (status != 0)
        return error_fail(error, "%s: %s", address->written, gai_strerror(status));
    add_places(address, found, AF_INET);
    add_places(address, found, AF_INET6);
    freeaddrinfo(found);
    return address->place_count || error_fail(error, "%s: no such host", address->written);
}

bool address_resolve(const char *written, struct address *address, struct error *error) {
    *address = (struct address){.written = written};
    if (strncmp(written, "unix:", 5) == 0)
        return resolve_path(written + 5, address, error);
    bool secure = strncmp(written, "tls:", 4) == 0;
    if (!secure && strncmp(written, "tcp:", 4) != 0)
        return error_fail(error,
                          "'%s' is not an address: write unix:PATH, tcp:HOST:PORT or tls:HOST:PORT",
                          written);
    address->scheme = secure ? ADDRESS_TLS : ADDRESS_TCP;
    return resolve_host(written + 4, address, error);
}

bool address_resolve_tcp(const char *written, struct address *address, struct error *error) {
    *address = (struct address){.scheme = ADDRESS_TCP, .written = written};
    return resolve_host(written, address, error);
}

bool place_is_local(const struct place *place) {
    if (place->any.sa_family == AF_INET)
        return ntohl(place->ipv4.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
    if (place->any.sa_family == AF_INET6)
        return IN6_IS_ADDR_LOOPBACK(&place->ipv6.sin6_addr);
    return true;
}

char *place_name(const struct place *place) {
    char host[NI_MAXHOST] = "?", port[NI_MAXSERV] = "?";
    getnameinfo(&place->any, place->length, host, sizeof host, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    struct text name = {0};
    text_printf(&name, place->any.sa_family == AF_INET6 ? "[%s]:%s" : "%s:%s", host, port);
    return text_take(&name);
}

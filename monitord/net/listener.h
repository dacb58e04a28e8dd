/* A listening socket that never blocks. */
#pragma once

#include "net/address.h"

struct listener {
    int fd;
    enum address_scheme scheme;
    char *where; /* the path, or HOST:PORT with the port that it was given */
};

/* Listens at the address's first place. A socket file that nobody listens on is replaced. */
bool listener_open(struct listener *listener, const struct address *address, struct error *error);
/* Removes its socket file. It may be called again. */
void listener_close(struct listener *listener);

/* A connection that never blocks, or -1 with errno. The caller frees `*peer`, its description. */
int listener_accept(const struct listener *listener, char **peer);

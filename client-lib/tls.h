/* TLS on a non-blocking socket. The daemon's certificate is always verified, with its name. */
#pragma once

#include "options.h"

#include <sys/types.h>

struct tls;

/* Fails if the library was built without OpenSSL. */
struct tls *tls_new(const struct options *options, struct trouble *trouble);
void tls_free(struct tls *tls);

bool tls_begin(struct tls *tls, int socket, struct trouble *trouble);
void tls_end(struct tls *tls);

/* As transport_read and transport_write. The first of them makes the handshake. When they can do
 * nothing yet, they add to *awaited what poll must wait for. */
ssize_t tls_read(struct tls *tls, void *bytes, size_t size, short *awaited,
                 struct trouble *trouble);
ssize_t tls_write(struct tls *tls, const void *bytes, size_t size, short *awaited,
                  struct trouble *trouble);

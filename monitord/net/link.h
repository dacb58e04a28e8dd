/* One end of a connection, plain or through TLS. Reading and writing never block. The process must
 * ignore SIGPIPE. */
#pragma once

#include "base/text.h"
#include "net/address.h"

#include <openssl/types.h>

/* Free these with SSL_CTX_free. The files are PEM. With no `authority`, the system's are trusted.
 */
SSL_CTX *tls_for_server(const char *certificate, const char *key, struct error *error);
SSL_CTX *tls_for_client(const char *authority, struct error *error);

struct link {
    int fd;
    SSL *ssl;
    size_t blocked_write; /* its length, with which OpenSSL wants it repeated; or 0 */
    bool read_must_write; /* TLS has to send something before it can read on */
    bool failed;          /* TLS has, so OpenSSL allows no more calls on it */
};

/* Takes an accepted socket. `tls` is NULL for a plain one. */
void link_adopt(struct link *link, int fd, SSL_CTX *tls);
/* Blocks until it is connected. With `tls`, the certificate must name the address's host. */
bool link_dial(struct link *link, const struct address *address, SSL_CTX *tls, struct error *error);
/* Tells the other end that nothing more will be written. Reading goes on. */
void link_end_writing(struct link *link);
/* It may be called again. */
void link_close(struct link *link);

enum link_outcome { LINK_MOVED, LINK_WOULD_BLOCK, LINK_ENDED, LINK_BROKEN };

/* `*length` is the room in the buffer, and then how much was read. */
enum link_outcome link_read(struct link *link, char *buffer, size_t *length, struct error *error);
/* Writes what it can, and removes that from `out`. The rest must begin the next call's `out`.
 * False if the link is broken; under TLS, only reading may show that. */
bool link_write(struct link *link, struct text *out, struct error *error);

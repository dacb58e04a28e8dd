#include "net/link.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <string.h>
#include <unistd.h>

enum { DIAL_SECONDS = 10 };

static bool tls_fail(struct error *error) {
    unsigned long code = ERR_get_error();
    const char *reason =
        ERR_SYSTEM_ERROR(code) ? strerror(ERR_GET_REASON(code)) : ERR_reason_error_string(code);
    ERR_clear_error();
    return error_fail(error, "TLS: %s", reason ? reason : "the connection broke");
}

static SSL_CTX *new_context(const SSL_METHOD *method) {
    SSL_CTX *tls = SSL_CTX_new(method);
    if (tls) {
        SSL_CTX_set_min_proto_version(tls, TLS1_2_VERSION);
        SSL_CTX_set_options(tls, SSL_OP_NO_RENEGOTIATION);
        SSL_CTX_set_mode(tls, SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER |
                                  SSL_MODE_RELEASE_BUFFERS);
    }
    return tls;
}

static SSL_CTX *refuse_context(SSL_CTX *tls, const char *file, struct error *error) {
    tls_fail(error);
    error_prefix(error, "%s: ", file);
    SSL_CTX_free(tls);
    return NULL;
}

SSL_CTX *tls_for_server(const char *certificate, const char *key, struct error *error) {
    SSL_CTX *tls = new_context(TLS_server_method());
    if (!tls || SSL_CTX_use_certificate_chain_file(tls, certificate) != 1)
        return refuse_context(tls, certificate, error);
    if (SSL_CTX_use_PrivateKey_file(tls, key, SSL_FILETYPE_PEM) != 1 ||
        SSL_CTX_check_private_key(tls) != 1)
        return refuse_context(tls, key, error);
    /* A node that never reads would answer an unread ticket with a reset when it closes. */
    SSL_CTX_set_num_tickets(tls, 0);
    return tls;
}

SSL_CTX *tls_for_client(const char *authority, struct error *error) {
    SSL_CTX *tls = new_context(TLS_client_method());
    if (!tls || (authority ? SSL_CTX_load_verify_file(tls, authority)
                           : SSL_CTX_set_default_verify_paths(tls)) != 1)
        return refuse_context(tls, authority ? authority : "the system's authorities", error);
    SSL_CTX_set_verify(tls, SSL_VERIFY_PEER, NULL);
    return tls;
}

static void start_tls(struct link *link, SSL_CTX *tls) {
    link->ssl = SSL_new(tls);
    /* Only a lack of memory fails these. The link must then break, and not go on in plain text. */
    if (!link->ssl || SSL_set_fd(link->ssl, link->fd) != 1)
        shutdown(link->fd, SHUT_RDWR);
}

void link_adopt(struct link *link, int fd, SSL_CTX *tls) {
    *link = (struct link){.fd = fd};
    if (tls)
        start_tls(link, tls);
    if (link->ssl)
        SSL_set_accept_state(link->ssl);
}

static int connect_to(const struct place *place) {
    int fd = socket(place->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return fd;
    struct timeval patience = {.tv_sec = DIAL_SECONDS};
    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    if (connect(fd, &place->any, place->length) == 0)
        return fd;
    int cause = errno == EINPROGRESS ? ETIMEDOUT : errno;
    close(fd);
    errno = cause;
    return -1;
}

static bool shake_hands(struct link *link, SSL_CTX *tls, const char *host, struct error *error) {
    start_tls(link, tls);
    if (link->ssl && SSL_set1_host(link->ssl, host) == 1 &&
        SSL_set_tlsext_host_name(link->ssl, host) == 1 && SSL_connect(link->ssl) == 1)
        return true;
    tls_fail(error);
    long verdict = link->ssl ? SSL_get_verify_result(link->ssl) : X509_V_OK;
    if (verdict != X509_V_OK)
        error_append(error, " (%s)", X509_verify_cert_error_string(verdict));
    return false;
}

bool link_dial(struct link *link, const struct address *address, SSL_CTX *tls,
               struct error *error) {
    *link = (struct link){.fd = -1};
    for (size_t i = 0; link->fd < 0 && i < address->place_count; i++)
        link->fd = connect_to(&address->places[i]);
    if (link->fd < 0) {
        error_set(error, "%s", strerror(errno));
    } else if (!tls || shake_hands(link, tls, address->host, error)) {
        fcntl(link->fd, F_SETFL, O_NONBLOCK);
        return true;
    }
    error_prefix(error, "cannot connect to %s: ", address->written);
    link_close(link);
    return false;
}

void link_end_writing(struct link *link) {
    if (link->ssl)
        SSL_shutdown(link->ssl);
    shutdown(link->fd, SHUT_WR);
}

void link_close(struct link *link) {
    if (link->ssl) {
        SSL_shutdown(link->ssl);
        SSL_free(link->ssl);
        ERR_clear_error();
    }
    if (link->fd >= 0)
        close(link->fd);
    *link = (struct link){.fd = -1};
}

static enum link_outcome plain_outcome(ssize_t result, size_t *length, struct error *error) {
    *length = result > 0 ? (size_t)result : 0;
    if (result >= 0)
        return result ? LINK_MOVED : LINK_ENDED;
    if (errno == EAGAIN || errno == EINTR)
        return LINK_WOULD_BLOCK;
    error_set(error, "%s", strerror(errno));
    return LINK_BROKEN;
}

static enum link_outcome tls_outcome(int status, struct error *error) {
    switch (status) {
    case SSL_ERROR_NONE:
        return LINK_MOVED;
    case SSL_ERROR_WANT_READ:
    case SSL_ERROR_WANT_WRITE:
        return LINK_WOULD_BLOCK;
    case SSL_ERROR_ZERO_RETURN:
        return LINK_ENDED;
    default:
        tls_fail(error);
        return LINK_BROKEN;
    }
}

enum link_outcome link_read(struct link *link, char *buffer, size_t *length, struct error *error) {
    if (!link->ssl)
        return plain_outcome(recv(link->fd, buffer, *length, 0), length, error);
    int status = SSL_get_error(link->ssl, SSL_read_ex(link->ssl, buffer, *length, length));
    link->read_must_write = status == SSL_ERROR_WANT_WRITE;
    return tls_outcome(status, error);
}

static enum link_outcome write_some(struct link *link, const char *bytes, size_t *length,
                                    struct error *error) {
    if (!link->ssl)
        return plain_outcome(send(link->fd, bytes, *length, MSG_NOSIGNAL), length, error);
    int result = SSL_write_ex(link->ssl, bytes, *length, length);
    return tls_outcome(SSL_get_error(link->ssl, result), error);
}

bool link_write(struct link *link, struct text *out, struct error *error) {
    enum link_outcome outcome = LINK_MOVED;
    size_t written = 0;
    while (written < out->length && outcome == LINK_MOVED) {
        size_t length = out->length - written;
        outcome = write_some(link, out->bytes + written, &length, error);
        written += outcome == LINK_MOVED ? length : 0;
    }
    if (written) {
        memmove(out->bytes, out->bytes + written, out->length - written);
        text_truncate(out, out->length - written);
    }
    if (outcome == LINK_ENDED)
        return error_fail(error, "the connection was closed");
    return outcome != LINK_BROKEN;
}

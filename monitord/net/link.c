#include "net/link.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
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
    ERR_clear_error();
    SSL_CTX *tls = SSL_CTX_new(method);
    if (tls) {
        if (SSL_CTX_get_min_proto_version(tls) < TLS1_2_VERSION) /* the system may ask for more */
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

/* By default OpenSSL would prompt for it, and a daemon would wait there for ever. */
static int give_no_passphrase(char *buffer, int size, int writing, void *asked) {
    (void)buffer, (void)size, (void)writing;
    *(bool *)asked = true;
    return -1;
}

static bool load_key(SSL_CTX *tls, const char *key, bool *is_locked) {
    SSL_CTX_set_default_passwd_cb(tls, give_no_passphrase);
    SSL_CTX_set_default_passwd_cb_userdata(tls, is_locked);
    bool loaded = SSL_CTX_use_PrivateKey_file(tls, key, SSL_FILETYPE_PEM) == 1 &&
                  SSL_CTX_check_private_key(tls) == 1;
    SSL_CTX_set_default_passwd_cb(tls, NULL);
    SSL_CTX_set_default_passwd_cb_userdata(tls, NULL);
    return loaded;
}

SSL_CTX *tls_for_server(const char *certificate, const char *key, struct error *error) {
    SSL_CTX *tls = new_context(TLS_server_method());
    if (!tls || SSL_CTX_use_certificate_chain_file(tls, certificate) != 1)
        return refuse_context(tls, certificate, error);
    bool is_locked = false;
    if (!load_key(tls, key, &is_locked)) {
        refuse_context(tls, key, error);
        if (is_locked)
            error_set(error, "%s: the key must have no passphrase", key);
        return NULL;
    }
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

/* OpenSSL allows no reading after a write has failed, but what the peer sent before it left is
 * still wanted. So such a write counts as done, and the read that comes to the end reports it. */
static long overlook_failed_write(BIO *socket, int operation, const char *bytes, size_t length,
                                  int flags, long number, int result, size_t *written) {
    (void)bytes, (void)flags, (void)number;
    if (operation != (BIO_CB_WRITE | BIO_CB_RETURN) || result > 0 || BIO_should_retry(socket))
        return result;
    *written = length;
    return 1;
}

static void start_tls(struct link *link, SSL_CTX *tls) {
    link->ssl = SSL_new(tls);
    link->failed = !link->ssl || SSL_set_fd(link->ssl, link->fd) != 1;
    if (!link->failed)
        BIO_set_callback_ex(SSL_get_wbio(link->ssl), overlook_failed_write);
}

/* Before each call whose result goes to tls_outcome, which would blame it for older errors. */
static void forget_errors(void) {
    ERR_clear_error();
    errno = 0;
}

static enum link_outcome tls_outcome(struct link *link, int result, struct error *error) {
    int cause = errno, status = SSL_get_error(link->ssl, result);
    switch (status) {
    case SSL_ERROR_NONE:
        return LINK_MOVED;
    case SSL_ERROR_WANT_READ:
    case SSL_ERROR_WANT_WRITE:
        return LINK_WOULD_BLOCK;
    case SSL_ERROR_ZERO_RETURN:
        return LINK_ENDED;
    default:
        link->failed = true;
        tls_fail(error);
        if (status == SSL_ERROR_SYSCALL && cause)
            error_set(error, "%s", strerror(cause));
        return LINK_BROKEN;
    }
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

/* An IP address may not be sent as the server's name. */
static bool expect_host(SSL *ssl, const char *host) {
    if (X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(ssl), host) == 1)
        return true;
    SSL_set_hostflags(ssl, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
    return SSL_set1_host(ssl, host) == 1 && SSL_set_tlsext_host_name(ssl, host) == 1;
}

static bool shake_hands(struct link *link, SSL_CTX *tls, const char *host, struct error *error) {
    start_tls(link, tls);
    if (link->failed || !expect_host(link->ssl, host))
        return tls_fail(error);
    forget_errors();
    enum link_outcome outcome = tls_outcome(link, SSL_connect(link->ssl), error);
    if (outcome == LINK_MOVED)
        return true;
    if (outcome != LINK_BROKEN)
        error_set(error, "the TLS handshake got no answer");
    long verdict = SSL_get_verify_result(link->ssl);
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

static void say_goodbye(struct link *link) {
    if (!link->ssl)
        return;
    if (!link->failed && SSL_is_init_finished(link->ssl) &&
        !(SSL_get_shutdown(link->ssl) & SSL_SENT_SHUTDOWN))
        SSL_shutdown(link->ssl);
    ERR_clear_error();
}

void link_end_writing(struct link *link) {
    say_goodbye(link);
    shutdown(link->fd, SHUT_WR);
}

void link_close(struct link *link) {
    say_goodbye(link);
    SSL_free(link->ssl);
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

static enum link_outcome refuse_failed(struct error *error) {
    error_set(error, "TLS has failed on this connection");
    return LINK_BROKEN;
}

enum link_outcome link_read(struct link *link, char *buffer, size_t *length, struct error *error) {
    if (link->failed)
        return refuse_failed(error);
    if (!link->ssl)
        return plain_outcome(recv(link->fd, buffer, *length, 0), length, error);
    forget_errors();
    int result = SSL_read_ex(link->ssl, buffer, *length, length);
    enum link_outcome outcome = tls_outcome(link, result, error);
    link->read_must_write = outcome == LINK_WOULD_BLOCK && SSL_want_write(link->ssl);
    return outcome;
}

static enum link_outcome write_some(struct link *link, const char *bytes, size_t *length,
                                    struct error *error) {
    if (link->failed)
        return refuse_failed(error);
    if (!link->ssl)
        return plain_outcome(send(link->fd, bytes, *length, MSG_NOSIGNAL), length, error);
    size_t offered = link->blocked_write ? link->blocked_write : *length;
    forget_errors();
    int result = SSL_write_ex(link->ssl, bytes, offered, length);
    enum link_outcome outcome = tls_outcome(link, result, error);
    link->blocked_write = outcome == LINK_WOULD_BLOCK ? offered : 0;
    return outcome;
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

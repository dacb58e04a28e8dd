#include "tls.h"

#include <errno.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

struct tls {
    SSL_CTX *context;
    SSL *connection;
    const char *server_name;
    bool failed; /* OpenSSL then allows no more calls on the connection */
};

static const char *last_error(void) {
    unsigned long code = ERR_peek_error();
    ERR_clear_error();
    if (ERR_SYSTEM_ERROR(code))
        return strerror(ERR_GET_REASON(code));
    const char *reason = ERR_reason_error_string(code);
    return reason ? reason : "OpenSSL gave no reason";
}

static bool configure(SSL_CTX *context, const char *ca_file) {
    SSL_CTX_set_verify(context, SSL_VERIFY_PEER, NULL);
    SSL_CTX_set_mode(context, SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER);
    /* Frames and acknowledgements show a cut-off stream for what it is. */
    SSL_CTX_set_options(context, SSL_OP_IGNORE_UNEXPECTED_EOF | SSL_OP_NO_RENEGOTIATION);
    bool is_strict = SSL_CTX_get_min_proto_version(context) >= TLS1_2_VERSION;
    return (is_strict || SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION)) &&
           (*ca_file ? SSL_CTX_load_verify_locations(context, ca_file, NULL)
                     : SSL_CTX_set_default_verify_paths(context));
}

struct tls *tls_new(const struct options *options, struct trouble *trouble) {
    struct tls *tls = calloc(1, sizeof *tls);
    if (tls)
        tls->context = SSL_CTX_new(TLS_client_method());
    if (!tls || !tls->context || !configure(tls->context, options->ca_file)) {
        trouble_set(trouble, "cannot set up TLS with %s: %s",
                    *options->ca_file ? options->ca_file : "the system's certificates",
                    last_error());
        tls_free(tls);
        return NULL;
    }
    tls->server_name = *options->server_name ? options->server_name : options->place;
    return tls;
}

void tls_free(struct tls *tls) {
    if (!tls)
        return;
    SSL_free(tls->connection);
    SSL_CTX_free(tls->context);
    free(tls);
}

static bool expect_name(SSL *connection, const char *name) {
    if (X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(connection), name))
        return true;
    SSL_set_hostflags(connection, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
    return SSL_set1_host(connection, name) && SSL_set_tlsext_host_name(connection, name);
}

bool tls_begin(struct tls *tls, int socket, struct trouble *trouble) {
    tls->connection = SSL_new(tls->context);
    tls->failed = false;
    if (!tls->connection || !SSL_set_fd(tls->connection, socket) ||
        !expect_name(tls->connection, tls->server_name))
        return trouble_fail(trouble, "cannot begin TLS: %s", last_error());
    SSL_set_connect_state(tls->connection);
    return true;
}

void tls_end(struct tls *tls) {
    if (tls->connection && !tls->failed && SSL_is_init_finished(tls->connection))
        SSL_shutdown(tls->connection);
    SSL_free(tls->connection);
    tls->connection = NULL;
}

/* Older errors would be taken for the next call's. After a failure, its trouble stands. */
static bool prepare(const struct tls *tls) {
    ERR_clear_error();
    errno = 0;
    return !tls->failed;
}

static ssize_t interpret(struct tls *tls, int result, short *awaited, struct trouble *trouble) {
    int problem = SSL_get_error(tls->connection, result);
    if (problem == SSL_ERROR_WANT_READ || problem == SSL_ERROR_WANT_WRITE) {
        *awaited |= problem == SSL_ERROR_WANT_READ ? POLLIN : POLLOUT;
        return 0;
    }
    long verdict = SSL_get_verify_result(tls->connection);
    if (verdict != X509_V_OK)
        trouble_set(trouble, "the daemon's certificate is not trusted: %s",
                    X509_verify_cert_error_string(verdict));
    else if (problem == SSL_ERROR_SSL)
        trouble_set(trouble, "TLS failed: %s", last_error());
    else if (problem == SSL_ERROR_SYSCALL && errno)
        trouble_set(trouble, "%m");
    else
        trouble_set(trouble, "the daemon closed the connection");
    tls->failed = true;
    return -1;
}

ssize_t tls_read(struct tls *tls, void *bytes, size_t size, short *awaited,
                 struct trouble *trouble) {
    if (!prepare(tls))
        return -1;
    int result = SSL_read_ex(tls->connection, bytes, size, &size);
    return result ? (ssize_t)size : interpret(tls, result, awaited, trouble);
}

ssize_t tls_write(struct tls *tls, const void *bytes, size_t size, short *awaited,
                  struct trouble *trouble) {
    if (!prepare(tls))
        return -1;
    int result = SSL_write_ex(tls->connection, bytes, size, &size);
    return result ? (ssize_t)size : interpret(tls, result, awaited, trouble);
}

#include "net/http.h"

#include "net/secret.h"
#include "json/json.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <microhttpd.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MOST_CONNECTIONS = 128, IDLE_SECONDS = 10 };

/* GnuTLS's default would accept TLS 1.0. */
#define TLS_1_2_OR_LATER "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1"

/* A request's state is NULL, or the address of one of these. */
static char headers_have_come, address_holds_nul;

struct http_server {
    struct http_setting setting;
    struct MHD_Daemon *daemon;
};

static const char *header(struct MHD_Connection *connection, const char *name) {
    return MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
}

/* A page that points its own name at this machine still sends that name as the Host. */
static bool names_loopback(const char *host) {
    if (strncmp(host, "[::1]", 5) == 0)
        return true;
    char name[INET_ADDRSTRLEN + 1];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(host, ":"), host);
    struct in_addr ip;
    return strcasecmp(name, "localhost") == 0 ||
           (inet_pton(AF_INET, name, &ip) == 1 && ntohl(ip.s_addr) >> 24 == IN_LOOPBACKNET);
}

static bool comes_from_elsewhere(const struct http_server *server,
                                 struct MHD_Connection *connection) {
    const char *host = header(connection, MHD_HTTP_HEADER_HOST);
    const char *origin = header(connection, MHD_HTTP_HEADER_ORIGIN);
    if (!server->setting.token && host && !names_loopback(host))
        return true;
    const char *separator = origin ? strstr(origin, "://") : NULL;
    return origin && (!host || !separator || strcasecmp(separator + 3, host) != 0);
}

static bool shows_token(const struct http_server *server, struct MHD_Connection *connection) {
    const char *shown = header(connection, MHD_HTTP_HEADER_AUTHORIZATION);
    if (!server->setting.token)
        return true;
    return shown && strncasecmp(shown, "Bearer ", 7) == 0 &&
           token_matches(server->setting.token, shown + 7, strlen(shown + 7));
}

void http_refuse(struct http_response *response, unsigned status, const char *format, ...) {
    struct text reason = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&reason, format, arguments);
    va_end(arguments);
    response->status = status;
    response->content_type = "application/json";
    text_truncate(&response->body, 0);
    text_add(&response->body, "{\"error\":");
    json_write_string(&response->body, text_string(&reason), reason.length);
    text_add(&response->body, "}\n");
    text_free(&reason);
}

static enum MHD_Result add_parameter(void *request, enum MHD_ValueKind kind, const char *name,
                                     const char *value) {
    (void)kind;
    if (*name || value)
        vector_push(&((struct http_request *)request)->query,
                    (struct http_parameter){name, value ? value : ""});
    return MHD_YES;
}

static void answer(const struct http_server *server, const struct http_route *route,
                   struct MHD_Connection *connection, const char *path,
                   struct http_response *response) {
    struct http_request request = {.rest = path + strlen(route->path)};
    MHD_get_connection_values(connection, MHD_GET_ARGUMENT_KIND, add_parameter, &request);
    route->answer(server->setting.context, &request, response);
    vector_free(&request.query);
}

static bool leads_to(const struct http_route *route, const char *path) {
    size_t length = strlen(route->path);
    return strncmp(route->path, path, length) == 0 && (route->is_prefix || !path[length]);
}

static bool only_reads(const char *method) {
    return strcmp(method, MHD_HTTP_METHOD_GET) == 0 || strcmp(method, MHD_HTTP_METHOD_HEAD) == 0;
}

static void route_request(const struct http_server *server, struct MHD_Connection *connection,
                          const char *path, const char *method, struct http_response *response) {
    const struct http_route *route = server->setting.routes;
    while (route->path && !leads_to(route, path))
        route++;
    if (comes_from_elsewhere(server, connection))
        http_refuse(response, MHD_HTTP_FORBIDDEN, "the Host or the Origin is not this server");
    else if (!route->open && !shows_token(server, connection))
        http_refuse(response, MHD_HTTP_UNAUTHORIZED,
                    "send the token as 'Authorization: Bearer TOKEN'");
    else if (!route->path)
        http_refuse(response, MHD_HTTP_NOT_FOUND, "there is no such page");
    else if (!only_reads(method))
        http_refuse(response, MHD_HTTP_METHOD_NOT_ALLOWED, "only GET and HEAD are allowed");
    else
        answer(server, route, connection, path, response);
}

static bool add_headers(struct MHD_Response *reply, const struct http_response *response) {
    const char *const headers[][2] = {
        {MHD_HTTP_HEADER_CONTENT_TYPE, response->content_type},
        {MHD_HTTP_HEADER_CACHE_CONTROL, "no-store"},
        {"X-Content-Type-Options", "nosniff"},
        {"X-Frame-Options", "DENY"},
        {"Cross-Origin-Resource-Policy", "same-origin"},
        {MHD_HTTP_HEADER_WWW_AUTHENTICATE,
         response->status == MHD_HTTP_UNAUTHORIZED ? "Bearer" : NULL},
        {MHD_HTTP_HEADER_ALLOW,
         response->status == MHD_HTTP_METHOD_NOT_ALLOWED ? "GET, HEAD" : NULL}};
    for (size_t i = 0; i < COUNT_OF(headers); i++)
        if (headers[i][1] &&
            MHD_add_response_header(reply, headers[i][0], headers[i][1]) != MHD_YES)
            return false;
    return true;
}

static enum MHD_Result send_response(struct MHD_Connection *connection,
                                     const struct http_response *response) {
    struct MHD_Response *reply = MHD_create_response_from_buffer(
        response->body.length, response->body.bytes, MHD_RESPMEM_MUST_COPY);
    if (!reply)
        return MHD_NO;
    enum MHD_Result result = add_headers(reply, response)
                                 ? MHD_queue_response(connection, response->status, reply)
                                 : MHD_NO;
    MHD_destroy_response(reply);
    return result;
}

/* Once decoded, a NUL would cut a path or a filter short. Returns the request's first state. */
static void *on_address(void *unused, const char *address, struct MHD_Connection *connection) {
    (void)unused, (void)connection;
    return strstr(address, "%00") ? &address_holds_nul : NULL;
}

/* It is called for the headers, for each part of a body, and at the end. An answer before the end
 * closes the connection, which suits only a refusal. */
static enum MHD_Result on_request(void *server, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *upload,
                                  size_t *upload_size, void **state) {
    (void)version, (void)upload;
    if (*upload_size || (!*state && only_reads(method))) {
        *state = &headers_have_come;
        *upload_size = 0;
        return MHD_YES;
    }
    struct http_response response = {.status = MHD_HTTP_OK,
                                     .content_type = "text/plain; charset=utf-8"};
    if (*state == &address_holds_nul)
        http_refuse(&response, HTTP_BAD_REQUEST, "an address cannot hold %%00");
    else
        route_request(server, connection, path, method, &response);
    enum MHD_Result result = send_response(connection, &response);
    text_free(&response.body);
    return result;
}

/* The library says why it cannot start only in its log. The rest of that, from its own threads, is
 * about clients' mistakes, and is dropped. */
static _Thread_local struct text *starting_log;

PRINTF_LIKE(2, 0) static void on_log(void *unused, const char *format, va_list arguments) {
    (void)unused;
    if (starting_log)
        text_vprintf(starting_log, format, arguments);
}

/* The library closes the socket. */
static bool start_daemon(struct http_server *server, int fd, struct error *error) {
    const struct http_setting *setting = &server->setting;
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, fd, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, MOST_CONNECTIONS, NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, IDLE_SECONDS, NULL},
        {setting->key ? MHD_OPTION_HTTPS_MEM_KEY : MHD_OPTION_END, 0, (void *)setting->key},
        {MHD_OPTION_HTTPS_MEM_CERT, 0, (void *)setting->certificate},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, (void *)TLS_1_2_OR_LATER},
        {MHD_OPTION_END, 0, NULL}};
    unsigned flags = MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_THREAD_PER_CONNECTION | MHD_USE_ITC |
                     MHD_USE_ERROR_LOG | (setting->key ? MHD_USE_TLS : 0);
    struct text log = {0};
    starting_log = &log;
    server->daemon = MHD_start_daemon(
        flags, 0, NULL, NULL, on_request, server, MHD_OPTION_EXTERNAL_LOGGER, on_log, NULL,
        MHD_OPTION_URI_LOG_CALLBACK, on_address, NULL, MHD_OPTION_ARRAY, options, MHD_OPTION_END);
    starting_log = NULL;
    const char *reason = log.length ? log.bytes : "libmicrohttpd gave no reason";
    if (!server->daemon)
        error_set(error, "%.*s", (int)strcspn(reason, "\n"), reason);
    text_free(&log);
    return server->daemon;
}

struct http_server *http_start(const struct listener *listener, const struct http_setting *setting,
                               struct error *error) {
    struct http_server *server = must_alloc(sizeof *server);
    server->setting = *setting;
    /* Given no socket, the library would open its own, on every interface. */
    int fd = fcntl(listener->fd, F_DUPFD_CLOEXEC, 0);
    if (fd < 0)
        error_set(error, "%s", strerror(errno));
    else if (start_daemon(server, fd, error))
        return server;
    error_prefix(error, "cannot start the HTTP server on %s: ", listener->where);
    free(server);
    return NULL;
}

void http_stop(struct http_server *server) {
    if (server)
        MHD_stop_daemon(server->daemon);
    free(server);
}

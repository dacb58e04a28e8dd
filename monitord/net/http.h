/* The HTTP server. Each connection has a thread of its own, so that no request can stall the
 * checking, or another request. It lets a request reach its route only if it shows the token, and
 * comes from no other web page. */
#pragma once

#include "base/text.h"
#include "base/vector.h"
#include "net/listener.h"

enum {
    HTTP_BAD_REQUEST = 400,
    HTTP_NOT_FOUND = 404,
    HTTP_FAILED = 500,
    HTTP_NOT_IMPLEMENTED = 501,
    HTTP_UNAVAILABLE = 503
};

struct http_parameter {
    const char *name, *value; /* decoded */
};

struct http_request {
    const char *rest; /* of the path, after a route that is a prefix */
    VECTOR(struct http_parameter) query;
};

struct http_response {
    unsigned status;          /* 200 unless the route changes it */
    const char *content_type; /* plain text unless the route changes it */
    struct text body;
};

/* Replaces the response with {"error": "..."}. */
void http_refuse(struct http_response *response, unsigned status, const char *format, ...)
    PRINTF_LIKE(3, 4);

struct http_route {
    const char *path; /* NULL ends a table */
    bool open;        /* needs no token */
    bool is_prefix;   /* of the paths that it answers */
    /* Answers a GET, on the connection's thread. */
    void (*answer)(void *context, const struct http_request *request,
                   struct http_response *response);
};

/* All of it outlives the server. */
struct http_setting {
    const struct http_route *routes;
    void *context;
    const char *token;             /* NULL for none */
    const char *certificate, *key; /* the text of the PEM files; NULL for plain HTTP */
};

struct http_server;

/* The listener stays the caller's to close. */
struct http_server *http_start(const struct listener *listener, const struct http_setting *setting,
                               struct error *error);
void http_stop(struct http_server *server);

/* The HTTP server. It runs on a thread of its own, so that no request can stall the checking. It
 * lets a request reach its route only if it shows the token, and comes from no other web page. */
#pragma once

#include "base/text.h"
#include "net/listener.h"

struct http_response {
    unsigned status;          /* 200 unless the route changes it */
    const char *content_type; /* plain text unless the route changes it */
    struct text body;
};

struct http_route {
    const char *path; /* NULL ends a table */
    bool open;        /* needs no token */
    /* Answers a GET, on the server's thread. */
    void (*answer)(void *context, struct http_response *response);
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

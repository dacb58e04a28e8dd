/* POSTs JSON to one URL through libcurl. Each request has a thread, since even libcurl's multi
 * interface may block on a name or on loading certificates. A URL may hold a secret, so no message
 * shows more of it than its host. */
#pragma once

#include "base/nanos.h"

struct post;

/* Null unless it is an http or https URL. `path`, unless NULL, is added to one that does not end in
 * it. `authority_file` holds the certificates to trust, or is NULL for the system's. */
struct post *post_new(const char *url, const char *path, const char *authority_file,
                      struct error *error);
/* Gives up any request. */
void post_free(struct post *post);

const char *post_host(const struct post *post);

/* Takes the body. No request may be under way. */
void post_begin(struct post *post, struct text *body);

struct post_result {
    const char *failure; /* NULL if it was accepted; valid until the next request */
    nanos retry_after;   /* 0 unless the server has said */
};

/* True once for each request, when it has ended. */
bool post_poll(struct post *post, struct post_result *result);

/* The form of the charter, leases and findings in NATS: a line of JSON, the head, and perhaps a
 * second, the body, which those who only pass it on need not parse. */
#pragma once

#include "event/datum.h"

struct envelope {
    struct datum head; /* null if the line is no JSON */
    const char *body;  /* borrowed from the bytes */
    size_t body_length;
    struct arena arena;
};

void envelope_open(struct envelope *envelope, const char *bytes, size_t length);
void envelope_free(struct envelope *envelope);

/* 0 if `object` is NULL or has no such integer. */
int64_t integer_at(const struct datum *object, const char *key);

/* Not 0, and small enough for any reader of JSON. */
int64_t random_id(void);

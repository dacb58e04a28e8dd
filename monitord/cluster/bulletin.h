/* A finding in the stream of findings. Its id is the sequence at which its key first stood there,
 * so it is the same on every daemon, and ids rise with time as they do on one. */
#pragma once

#include "cluster/broker.h"
#include "cluster/envelope.h"
#include "finding/finding.h"

struct bulletin {
    uint64_t id;       /* 0 in the first version, whose own sequence it is */
    uint64_t follows;  /* an id, or 0 */
    uint64_t position; /* in the log, up to which its partition had been read */
    int64_t author;    /* the daemon that wrote this version, and so alerts of it */
    const char *body;  /* the finding as JSON, without those two ids */
    size_t body_length;
};

/* Makes a body. If that would be over `room` bytes, the finding's detail is left out. */
void bulletin_describe(const struct finding *finding, size_t room, struct text *body);

void bulletin_write(struct text *out, const struct bulletin *bulletin);
/* Its id is not 0, and it borrows from the message. */
struct bulletin bulletin_read(const struct stream_message *message);
/* The caller holds the one reference. NULL if the body is no finding. */
struct finding *bulletin_finding(const struct bulletin *bulletin, struct error *error);

/* The node's half of proto/ghostlock.proto. It is written by hand, so that a host links nothing
 * more for it and the courier encodes straight from the journal. */
#pragma once

#include "names.h"
#include "spool.h"

/* The preamble, and the Hello. */
void frames_write_hello(struct buffer *out, const char *node, const char *token, size_t token_size);
void frames_write_probe(struct buffer *out, stamp sent);
/* The parcel's conversion is settled. */
void frames_write_batch(struct buffer *out, struct names *names, const struct parcel *parcel);
void frames_write_goodbye(struct buffer *out);

/* Numbered as the fields of a DaemonFrame. */
enum reply_type { REPLY_UNKNOWN, REPLY_WELCOME, REPLY_ACK, REPLY_ECHO, REPLY_REFUSAL };

struct reply {
    enum reply_type type;
    uint64_t count;   /* a Welcome's version, an Ack's batches */
    stamp sent;       /* an Echo's */
    stamp time;       /* a Welcome's epoch, an Echo's time */
    const char *text; /* a Welcome's clock, a Refusal's reason; it has no NUL */
    size_t text_size;
};

/* Reads a frame without its length. The reply borrows from it. */
bool frames_read_reply(const uint8_t *bytes, size_t size, struct reply *reply);

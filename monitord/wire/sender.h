/* A node's side of one connection, for replaying events that were read elsewhere. It does no I/O:
 * each call appends to `out` what must be written. Times go as they are, unmeasured. */
#pragma once

#include "base/error.h"
#include "event/event.h"

struct wire_sender;

/* Greets the daemon as `node`. `token` may be NULL. Events may follow without waiting. */
struct wire_sender *wire_sender_new(const struct datum *node, const char *token, struct text *out);
void wire_sender_free(struct wire_sender *sender);

/* Adds the event to the current batch, which goes to `out` when it is full. The event's `node`,
 * `file` and `line` are not sent. False if it is too large for a frame. */
bool wire_sender_add(struct wire_sender *sender, const struct event *event, struct text *out,
                     struct error *error);
/* Ends the current batch. */
void wire_sender_flush(struct wire_sender *sender, struct text *out);
/* Flushes, and says that everything has been sent. */
void wire_sender_finish(struct wire_sender *sender, struct text *out);

/* Takes what the daemon sent. False if it refused, with its reason, or made no sense. */
bool wire_sender_receive(struct wire_sender *sender, const char *bytes, size_t length,
                         struct error *error);
/* Whether the daemon has let the node in and acknowledged every event added. */
bool wire_sender_settled(const struct wire_sender *sender);

/* The nodes that one connection of JSON Lines speaks for, and whether its lines have times. */
#pragma once

#include "base/vector.h"
#include "serve/dialect.h"

/* The connection's first section, acquire or release decides. */
enum line_times { TIMES_UNDECIDED, TIMES_GIVEN, TIMES_STAMPED };

/* Start with {.peer}. */
struct voices {
    struct peer *peer;
    enum line_times times;
    VECTOR(struct datum) early; /* the instances of untimed events that came before that */
    struct table nodes;
    struct voice *last; /* the one that spoke last, or NULL */
    struct arena arena;
};

void voices_free(struct voices *voices);

/* Whether another node would be one too many. The error says so. */
bool voices_are_too_many(const struct voices *voices, struct error *error);

/* Hands the event to the monitor, stamped if need be. False if it is refused. */
bool voices_deliver(struct voices *voices, struct event *event, struct error *error);
/* A line was skipped. It is a gap for `node` if the connection speaks for that one, now or later.
 * If nothing shows whose line it was, `node` is NULL, and it is a gap for all that it speaks for.
 */
void voices_skip(struct voices *voices, const struct datum *node, const char *message);

/* Moves the watermark of each node whose lines are stamped. */
void voices_tick(struct voices *voices);
void voices_leave(struct voices *voices, bool sent_everything);

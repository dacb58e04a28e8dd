/* An outbox holds what one destination has yet to be told, in bounded room however long that takes.
 * It does no I/O and reads no clock. */
#pragma once

#include "alert/brief.h"
#include "base/nanos.h"

/* What has become of a finding. It stands while it is open and not acknowledged. */
struct news {
    struct datum brief;
    bool stood, was_excused; /* before */
    bool stands;
    bool is_own; /* no other daemon tells of it, nor did this one in an earlier life */
    nanos at;    /* Unix time */
};

enum urgency {
    URGENCY_NONE,
    URGENCY_RENEWAL, /* the destination forgets what it is not told again */
    URGENCY_NEWS,
};

struct outbox {
    const struct outbox_kind *kind;
    const struct origin *origin;
};

struct outbox_kind {
    const char *name;
    size_t size; /* of a struct that begins with an outbox, and is empty when the rest is zero */
    /* Each of the next three returns whether what `save` gives has changed. */
    bool (*take)(struct outbox *outbox, const struct news *news);
    /* Appends the next message. Until `delivered`, all that it tells stays in the outbox. */
    bool (*compose)(struct outbox *outbox, nanos now, nanos period, struct text *body);
    bool (*delivered)(struct outbox *outbox);
    enum urgency (*urgency)(const struct outbox *outbox);
    /* How many changes of findings wait. */
    uint64_t (*waiting)(const struct outbox *outbox);
    /* The datum may borrow from the outbox. */
    struct datum (*save)(const struct outbox *outbox, struct arena *arena);
    /* Into an empty outbox, which is then given news of each finding that still stands. */
    void (*restore)(struct outbox *outbox, const struct datum *saved, nanos now);
    void (*clear)(struct outbox *outbox);
};

extern const struct outbox_kind webhook_outbox, slack_outbox, alertmanager_outbox;

/* One place that alerts go to: its outbox, its cadence and its one request at a time. */
#pragma once

#include "alert/cadence.h"
#include "alert/post.h"

/* How far the daemon has got. */
struct moment {
    nanos now; /* monotonic */
    nanos unix_now;
    uint64_t commits_begun, commits_done;
    bool awaits_commit; /* findings may be on their way to a database */
};

struct destination {
    char *name; /* "webhook", "webhook-2" and so on: its row in the database, and its label */
    struct outbox *outbox;
    struct cadence cadence;
    struct post *post;
    bool is_unsaved;

    struct text body; /* composed, and held until its findings are stored */
    nanos held_until;
    uint64_t awaited_commit;
    bool is_posting;

    uint64_t sent, failed;
};

/* Takes the post. `ordinal` counts those of its kind from 1. */
struct destination destination_new(const struct outbox_kind *kind, size_t ordinal,
                                   const struct origin *origin, struct post *post, nanos period);
void destination_free(struct destination *destination);

/* Does what is due, and never waits. Appends to `notice` if it has begun or ceased to fail. */
void destination_attend(struct destination *destination, const struct moment *moment,
                        struct text *notice);
/* Whether it has news that it is sending, or will send within the time given. */
bool destination_is_busy(const struct destination *destination, nanos until);

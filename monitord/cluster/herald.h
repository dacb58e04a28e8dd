/* The thread that writes a daemon's findings and checkpoints to NATS, in the order given. So a
 * checkpoint counts only after every finding before it is stored. It writes only under a lease, and
 * drops what belongs to a term that is over: the next holder finds that again. */
#pragma once

#include "cluster/steward.h"

struct dispatch {
    uint32_t partition;
    uint64_t term;
    struct text bytes; /* a bulletin's body, or a checkpoint, which may be empty */
    /* For a finding: */
    uint64_t key, followed_key, position;
    /* For a checkpoint, which has no key: the lease is given back after it. */
    bool last;
};

struct herald;

/* `author` goes on each bulletin. */
struct herald *herald_start(struct broker *broker, struct steward *steward, int64_t author);
void herald_stop(struct herald *herald);

/* Takes the bytes. */
void herald_send(struct herald *herald, const struct dispatch *dispatch);
/* Whether it is better to keep findings back, so that their changes are folded. */
bool herald_is_behind(struct herald *herald);

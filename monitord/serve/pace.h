/* Back-pressure: how much each connection may deliver in a turn, and how far the engine's clock
 * moves. All get the same share, so a node that floods is held back and one that trickles is not.
 * The clock moves only in a turn that reads every connection, so no node seems silent because the
 * daemon was not listening. */
#pragma once

#include "base/nanos.h"

enum {
    TICKS_A_TURN = 500000,
    /* Past this, input slows to a trickle, which still carries watermarks and quiet nodes. */
    HIGH_BACKLOG = 1 << 15,
};

/* The most that the clock moves at once: after a stall, senders need a moment to be heard again. */
nanos pace_longest_step(nanos lateness);

/* Start with {.lateness, .last_share = the time now}. */
struct pace {
    nanos lateness;
    nanos last_share;
};

struct share {
    size_t quota;  /* messages from each connection; 0 if none is to be read */
    nanos elapsed; /* for the engine's clock */
};

/* `backlog` is the engine's. `blocked`: there is another reason to take nothing. */
struct share pace_next(struct pace *pace, nanos now, uint64_t backlog, size_t connections,
                       bool blocked);

/* The share of a connection that has been read up to `reached`, when another with input waiting has
 * only been read up to `hindmost`. What is read ahead cannot be checked yet, and would only grow
 * cold in memory. One that is far ahead keeps its share: it would wait too long, and lose events.
 */
size_t pace_quota(size_t quota, nanos reached, nanos hindmost);

/* What the two nodes share. Each runs in a process of its own. */
#pragma once

#include "channel.h"

#include <ghostlock.h>
#include <signal.h>

enum fault { FAULT_NONE, FAULT_STALE, FAULT_GUARD, FAULT_STALL, FAULT_OUTAGE, FAULT_COUNT };

enum {
    FAULT_ROUND = 100, /* each fault strikes once, at this round or its first chance after it */
    FIRST_TIMEOUT_MS = 1,
    LONGEST_TIMEOUT_MS = 64,
};

struct plan {
    int64_t rounds;
    enum fault fault;
    /* Signals set these. */
    volatile sig_atomic_t stopping;
    volatile sig_atomic_t recovered; /* a stall or an outage is over */
};

/* Returns how many rounds were answered. */
int64_t run_node_a(ghost_node *node, struct channel *channel, const struct plan *plan);
void run_node_b(ghost_node *node, struct channel *channel, const struct plan *plan);

/* Looks into the engine between two calls, for those who watch it. Nothing here changes a verdict,
 * a checkpoint or the count of ticks. */
#pragma once

#include "engine/engine.h"

struct node_figures {
    const struct datum *name; /* the engine's; a null datum for the default node */
    /* "speaking"; "silent", for --lateness; "left", having sent everything; "vanished", perhaps
     * with events unsent; or "ended". */
    const char *status;
    nanos latest;    /* the latest event time that it has sent, or TIME_NONE */
    nanos lag;       /* how far its watermark is behind the latest event time of any node; TIME_NONE
                        if it has no watermark, or nothing more is awaited from it */
    nanos quiet_for; /* since its last event arrived, by the daemon's clock */
    uint64_t gaps;
};

/* For an index below engine_figures().nodes, in the order of first appearance. */
struct node_figures engine_node(const struct engine *engine, size_t index);

/* How far the oldest section not yet placed is behind the latest event time; 0 if there is none.
 * It costs as much as there are instances awake. */
nanos engine_checking_lag(const struct engine *engine);

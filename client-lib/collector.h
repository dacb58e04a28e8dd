/* Moves records from the lanes to the journal, as numbered events, in sweeps.
 *
 * A sweep picks a time, its cut, takes from each lane in turn what happened before it, and ends
 * with the cut as a watermark. A section that spans the cut goes out as an acquire and, in a later
 * sweep, a release. So every time in a sweep lies between the last watermark and the cut. */
#pragma once

#include "node.h"

struct collector {
    ghost_node *node;
    struct spool *spool;
    struct parcel *parcel; /* being filled, or waiting for room in the journal */
    bool parcel_waits;

    /* The sweep in hand. */
    bool sweeping;
    stamp cut;
    bool ends_run;
    bool wants_watermark;
    size_t lane, lanes;
    bool lane_begun;
};

/* False for want of memory. */
bool collector_init(struct collector *collector, ghost_node *node);
void collector_free(struct collector *collector);

/* Begins a sweep, or goes on with the one in hand. False if the journal filled before its end.
 * A sweep that finds nothing leaves no watermark, unless it is a `heartbeat`. */
bool collector_sweep(struct collector *collector, bool heartbeat);

/* Whether the end of every run that has stopped is in the journal. */
bool collector_has_ended_runs(const struct collector *collector);

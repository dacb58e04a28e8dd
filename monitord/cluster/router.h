/* Shares a relay's calls among the partitions, so that each engine concludes of its own instances
 * what one engine would. An event goes to its instance's partition; ticks, gaps and ends go to all.
 * Of the rest a partition learns only their numbers and times, by which it follows each node. */
#pragma once

#include "base/table.h"
#include "base/vector.h"
#include "store/journal.h"

struct router {
    uint32_t partitions;
    struct text *calls; /* for each partition; the reader empties them */
    size_t bytes;       /* in those; the reader clears it */
    struct table nodes;
    struct strand *last_node;
    VECTOR(struct strand *) unsettled; /* the nodes that some partition is behind on */
};

void router_init(struct router *router, uint32_t partitions);
void router_free(struct router *router);

/* In an event's call, `flag` says that the relay stamped it, and is passed on. A partition gets one
 * leave for a node, when its last connection has closed. */
void router_take(struct router *router, const struct call *call);
/* Ends a batch: the calls so far then account for every event in every partition. */
void router_settle(struct router *router);

/* What a partition gets in place of another's event. It borrows the node. */
struct event event_stand_in(const struct datum *node, uint64_t run, int64_t seq, nanos time);

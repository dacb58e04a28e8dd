/* The relays that write to one partition: their parcels joined into batches, the nodes that each
 * speaks for, and the engine's clock. That runs only while every relay is listening, so no node
 * seems silent because its relay or NATS was slow. All of this follows from the log alone. */
#pragma once

#include "base/archive.h"
#include "cluster/parcel.h"
#include "serve/arrival.h"

/* Start with {.monitor, .lateness, .patience}. */
struct senders {
    struct monitor *monitor;
    nanos lateness;
    nanos patience; /* for a relay that is not heard, before its nodes count as gone */
    VECTOR(struct sender *) relays;
    nanos stored_at; /* of the last parcel, by NATS's clock */
    nanos now;       /* the log's time, which leaves out the spells in which nothing was stored */
    bool owes_gap;   /* something was lost, perhaps of nodes that nobody here has heard of */
    bool clocks_differ;
    /* What is being done to the monitor is done in no other partition. */
    bool acting_alone;
    struct arrivals arrivals;
};

void senders_free(struct senders *senders);
void senders_archive(struct archive *archive, struct senders *senders);

/* Takes any parcel, and moves the clock. Returns the relay whose batch is now whole, or NULL. */
struct sender *senders_take(struct senders *senders, const struct parcel *parcel, nanos stored_at);
const struct text *sender_batch(const struct sender *sender);
/* After the batch's calls. */
void senders_end_batch(struct senders *senders, struct sender *sender, bool is_last);

/* Before each event from the relay: its join may have been lost. */
void senders_hear(struct senders *senders, struct sender *sender, const struct event *event,
                  bool stamped);
void senders_join(struct senders *senders, struct sender *sender, const struct datum *node,
                  bool loss_shows);
void senders_leave(struct senders *senders, struct sender *sender, const struct datum *node,
                   bool sent_everything);

/* Parcels of this relay, or with NULL of any, are lost. That is a gap for each of their nodes. */
void senders_lose(struct senders *senders, struct sender *sender, const char *cause);

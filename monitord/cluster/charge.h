/* A partition while this daemon holds its lease: it is fed, worked on, and its findings, summaries
 * and checkpoints are sent off. */
#pragma once

#include "cluster/feed.h"
#include "cluster/herald.h"
#include "cluster/partition.h"

/* What all of a daemon's charges share. */
struct household {
    struct partition_setting partition; /* but for which one it is */
    struct broker *broker;
    struct steward *steward;
    struct herald *herald;
    struct turns *turns;
    struct printer *printer;
    size_t checkpoint_every; /* bytes of calls */
    bool warned_of_checkpoint, warned_of_clocks;
};

struct charge {
    struct household *household;
    uint32_t index;
    uint64_t term;
    struct feed *feed;
    struct partition partition;
    bool restoring, caught_up;
    VECTOR(struct finding *) replayed; /* retained: what it has found before it has caught up */
    nanos began, summarised_at, checkpointed_at;
    size_t checkpoint_size;
};

struct charge *charge_begin(struct household *household, uint32_t index,
                            const struct tenancy *tenancy);
/* Returns whether the next turn should come at once. */
bool charge_take_turn(struct charge *charge);
/* Sends off all that it has, and then has the lease given back. */
void charge_hand_over(struct charge *charge);
/* Frees it, but for its feed, which the caller stops. */
struct feed *charge_end(struct charge *charge);

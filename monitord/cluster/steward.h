/* The thread that holds a daemon's leases, each a key that is only ever compared and swapped. A
 * daemon has one on a seat, by which the others count it, and one on each partition that it checks.
 * It takes free ones up to its share, and gives back what it has beyond that.
 *
 * No clocks are compared. A holder trusts a lease for its duration from before it last wrote it;
 * another takes it once it has seen it unchanged for that long. */
#pragma once

#include "base/vector.h"
#include "cluster/checkpoints.h"
#include "cluster/worker.h"
#include "serve/turns.h"

struct steward_setting {
    struct broker *broker;
    struct turns *turns; /* woken when a partition comes or must go */
    const char *name;
    uint32_t partitions;
    nanos lease;
};

/* What the daemon may do with a partition. */
struct tenancy {
    uint64_t term; /* differs each time that the lease is taken; 0 while it is not held */
    bool lapsed;   /* it could not be renewed in time, and may turn out to be lost */
    bool recalled; /* to be given back, with steward_checkpointed */
    struct checkpoint_name checkpoint;
};

struct steward;

struct steward *steward_start(const struct steward_setting *setting);
/* Leases that it still holds are left to run out. It can describe the partitions until it is freed.
 */
void steward_stop(struct steward *steward);
void steward_free(struct steward *steward);

/* The loop calls this in every turn: a daemon whose checking has stalled renews nothing. */
void steward_attend(struct steward *steward);
/* Recalls every partition, and gives up the seat. Returns whether all is given back. */
bool steward_resign(struct steward *steward);

struct tenancy steward_tenancy(struct steward *steward, uint32_t partition);
/* These do nothing once the term is over. The lease will name the checkpoint, if there is one, and
 * after the `last` it is given back. */
void steward_checkpointed(struct steward *steward, uint32_t partition, uint64_t term,
                          const struct checkpoint_name *checkpoint, bool last);
/* The lease will carry this summary, which is JSON. */
void steward_summarised(struct steward *steward, uint32_t partition, uint64_t term,
                        const struct text *summary);

/* Appends a partition's latest summary, and the name of its daemon if it has one. */
void steward_describe(struct steward *steward, uint32_t partition, struct text *summary,
                      struct text *daemon);
/* Grows when any of those change. */
uint64_t steward_revision(struct steward *steward);

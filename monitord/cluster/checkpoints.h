/* Checkpoints in NATS. Each is chunks under a subject of its own, and counts only once the
 * partition's lease names it. So a daemon that has lost its lease can spoil none. */
#pragma once

#include "cluster/broker.h"

/* A zeroed one names none. */
struct checkpoint_name {
    int64_t id, chunks;
    int64_t first; /* the sequence of its first chunk */
};

/* One try. What a failed one leaves behind goes with the next sweep. */
bool checkpoint_write(struct broker *broker, uint32_t partition, const struct text *bytes,
                      struct checkpoint_name *name);
/* NO if a chunk is missing, perhaps only from the replica that answered. */
enum answer checkpoint_read(struct broker *broker, uint32_t partition,
                            const struct checkpoint_name *name, struct text *bytes);
/* Removes all of the partition's that were begun before this one, which its lease has named. */
void checkpoint_sweep(struct broker *broker, uint32_t partition,
                      const struct checkpoint_name *name);

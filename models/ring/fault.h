/* The seeded faults, and cues by which threads make sure of the interleaving that shows one. */
#ifndef RING_FAULT_H
#define RING_FAULT_H

#include <stdatomic.h>

enum fault {
    FAULT_NONE,
    FAULT_EARLY_INDEX,
    FAULT_RELAXED,
    FAULT_OVERFULL,
    FAULT_TWO_PRODUCERS,
    FAULT_LOST_WAKE_UP,
    FAULT_COUNT
};

/* A cue counts arrivals. It begins at zero. */
typedef atomic_int cue;

void cue_give(cue *which);
void cue_await(cue *which, int arrivals);

#endif

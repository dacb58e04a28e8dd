/* The seeded faults, and the meeting by which threads make sure of the race that shows them. */
#ifndef HASHSET_FAULT_H
#define HASHSET_FAULT_H

#include <stdbool.h>

enum fault {
    FAULT_NONE,
    FAULT_PLAIN_STORE,
    FAULT_MOVE_ON,
    FAULT_SHARED_CURSOR,
    FAULT_STALE_RETRY,
    FAULT_COUNT
};

enum place { IN_BEGIN, BEFORE_SWAP };

/* Before any thread starts. */
void fault_seed(enum fault fault, unsigned threads);
bool fault_is(enum fault fault);
/* The first time that a thread comes to the place of the race, it waits for all the others. They
 * meet even with no fault, to show that the correct code survives that. */
void fault_meet(enum place place);

#endif

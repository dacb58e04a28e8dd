/* What acceptors and proposers have in common. Each decree is an instance of the model. */
#ifndef PAXOS_H
#define PAXOS_H

#include "network.h"

#include <ghostlock.h>

enum { ACCEPTORS = 3, QUORUM = 2, MOST_PROPOSERS = 9, MOST_DECREES = 999999 };

enum fault {
    FAULT_NONE,
    FAULT_FORGET_PROMISE,
    FAULT_OWN_VALUE,
    FAULT_COUNT_REPLIES,
    FAULT_SHARED_BALLOTS,
    FAULT_NO_TIMEOUT,
    FAULT_COUNT
};

struct process {
    int id; /* from 1, among those of its role */
    int disk;
    struct network network;
    ghost_lock *lock;
    enum fault fault;
    bool verbose;
};

/* Both return once the process is told to stop. */
void acceptor_run(struct process *self);
/* Gets each decree up to `decrees` decided, and returns how many it learned. */
int64_t proposer_run(struct process *self, const uint16_t acceptors[ACCEPTORS], int64_t decrees);

#endif

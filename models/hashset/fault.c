#include "fault.h"

#include <pthread.h>

static enum fault seeded;
static pthread_barrier_t meeting;
static _Thread_local bool has_met;

void fault_seed(enum fault fault, unsigned threads) {
    seeded = fault;
    pthread_barrier_init(&meeting, NULL, threads);
}

bool fault_is(enum fault fault) {
    return fault == seeded;
}

void fault_meet(enum place place) {
    if (has_met || place != (seeded == FAULT_SHARED_CURSOR ? IN_BEGIN : BEFORE_SWAP))
        return;
    has_met = true;
    pthread_barrier_wait(&meeting);
}

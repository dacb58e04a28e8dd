#include "fault.h"

#include <unistd.h>

void cue_give(cue *which) {
    atomic_fetch_add(which, 1);
}

void cue_await(cue *which, int arrivals) {
    while (atomic_load(which) < arrivals)
        usleep(1000);
}

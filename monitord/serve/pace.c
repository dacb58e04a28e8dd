#include "serve/pace.h"

#include "engine/engine.h"

#define TRICKLE_PERIOD (50 * MILLISECOND)

enum {
    LARGEST_QUOTA = 1024,
    TRICKLE_QUOTA = 32,
    MESSAGES_A_TURN = 16384,
    /* Past this, input slows to a trickle, which still carries watermarks and quiet nodes. */
    HIGH_BACKLOG = 1 << 15,
    MOST_BACKLOG = 1 << 19,
};

struct share pace_next(struct pace *pace, nanos now, uint64_t backlog, size_t connections,
                       bool blocked) {
    nanos elapsed = now - pace->last_share;
    if (blocked || backlog > MOST_BACKLOG || (backlog > HIGH_BACKLOG && elapsed < TRICKLE_PERIOD))
        return (struct share){0};
    pace->last_share = now;
    size_t quota = MESSAGES_A_TURN / (connections ? connections : 1);
    if (quota > LARGEST_QUOTA)
        quota = LARGEST_QUOTA;
    if (quota < TRICKLE_QUOTA || backlog > HIGH_BACKLOG)
        quota = TRICKLE_QUOTA;
    /* After a stall, senders need a moment to fill the sockets again. */
    nanos longest_step = nanos_max(pace->lateness / 4, 2 * ENGINE_CLOCK_PERIOD);
    return (struct share){quota, nanos_min(elapsed, longest_step)};
}

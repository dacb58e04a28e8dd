#include "serve/pace.h"

#include "engine/engine.h"

#define TRICKLE_PERIOD (50 * MILLISECOND)
#define FAR_AHEAD SECOND

enum {
    LARGEST_QUOTA = 1024,
    TRICKLE_QUOTA = 32,
    MESSAGES_A_TURN = 16384,
    MOST_BACKLOG = 1 << 19,
};

nanos pace_longest_step(nanos lateness) {
    return nanos_max(lateness / 4, 2 * ENGINE_CLOCK_PERIOD);
}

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
    return (struct share){quota, nanos_min(elapsed, pace_longest_step(pace->lateness))};
}

size_t pace_quota(size_t quota, nanos reached, nanos hindmost) {
    bool is_just_ahead = reached > hindmost && nanos_between(hindmost, reached) < FAR_AHEAD;
    return is_just_ahead && quota > TRICKLE_QUOTA ? TRICKLE_QUOTA : quota;
}

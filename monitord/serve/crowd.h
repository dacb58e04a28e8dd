/* All the daemon's connections: letting them in, giving each its share, and letting them go. */
#pragma once

#include "serve/connection.h"
#include "serve/doors.h"

struct entrance;

struct crowd {
    uv_loop_t *loop;
    const struct doors *doors;
    struct intake intake;
    size_t limit;
    char refusal[128]; /* for those past the limit */
    VECTOR(struct entrance *) entrances;
    VECTOR(struct connection *) connections;
    size_t unwanted; /* of those, the ones past the limit */
    nanos last_tick, last_complaint;
    bool someone_parted; /* in this turn */
};

/* The crowd must not move. `host` is copied. */
void crowd_init(struct crowd *crowd, uv_loop_t *loop, const struct doors *doors,
                struct monitor *monitor, const struct wire_host *host, size_t limit);
/* Tells those still connected why, and closes everything. */
void crowd_dismiss(struct crowd *crowd, const char *reason);

/* Begins a turn, and accepts the connections that wait. */
void crowd_admit(struct crowd *crowd, nanos now);
/* Takes at most `quota` messages from each. With `probe`, it does not rely on the loop to know
 * which have input. Returns whether more may be there. */
bool crowd_read(struct crowd *crowd, size_t quota, bool probe);
/* Before stopping: what nodes had sent before the signal is in the sockets. */
void crowd_read_the_rest(struct crowd *crowd);

/* Whether someone goes on only after the next commit. */
bool crowd_is_waiting(const struct crowd *crowd);
void crowd_commit_begins(struct crowd *crowd);
void crowd_commit_is_done(struct crowd *crowd);

/* Ends a turn: writes replies, and closes the connections that are done. */
void crowd_settle(struct crowd *crowd);

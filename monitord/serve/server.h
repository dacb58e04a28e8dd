/* The daemon. One thread reads, decodes and checks, in turns; the database and HTTP have their own.
 */
#pragma once

#include "serve/doors.h"
#include "serve/keeper.h"
#include "serve/turns.h"

/* Has the checking done elsewhere, and hands the findings to the keeper's monitor, whose own engine
 * stays empty. All of it runs on the checking thread. */
struct partner {
    bool (*start)(struct partner *partner, struct keeper *keeper, struct turns *turns,
                  struct error *error);
    /* Returns whether the next turn should come at once. */
    bool (*take_turn)(struct partner *partner);
    /* Only after it has started. It may take as long as `drain`. */
    void (*stop)(struct partner *partner, nanos drain);
};

struct server_setting {
    struct engine_options engine;
    struct doors_setting doors;
    struct keeper_setting keeper; /* but for `notify` and `context` */
    struct alerts_setting alerts;
    struct partner *partner; /* NULL for none */
    size_t most_connections;
    nanos drain; /* how long the search may go on after a signal to stop */
    bool json, colour;
};

/* Runs until SIGTERM or SIGINT. False if it cannot start, or at the end cannot store everything. */
bool server_run(const struct server_setting *setting, struct model *model, struct error *error);

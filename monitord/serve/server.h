/* The daemon. One thread reads, decodes and checks, in turns; the database and HTTP have their own.
 */
#pragma once

#include "serve/doors.h"
#include "serve/keeper.h"

struct server_setting {
    struct engine_options engine;
    struct doors_setting doors;
    struct keeper_setting keeper; /* but for `notify` and `context` */
    size_t most_connections;
    nanos drain; /* how long the search may go on after a signal to stop */
    bool json, colour;
};

/* Runs until SIGTERM or SIGINT. False if it cannot start, or at the end cannot store everything. */
bool server_run(const struct server_setting *setting, struct model *model, struct error *error);

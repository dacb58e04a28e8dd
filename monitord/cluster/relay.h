/* The relay. To nodes it is a daemon; it writes what they send to the cluster's log, and
 * acknowledges that once JetStream has. It knows no model, and keeps nothing on a disk. */
#pragma once

#include "cluster/broker.h"
#include "serve/doors.h"

struct relay_setting {
    struct broker_setting broker;
    struct doors_setting doors;
    const char *name; /* NULL for the host's name and the first address */
    size_t most_connections;
    nanos drain; /* how long it may wait for NATS after a signal to stop */
    bool json;
};

/* Runs until SIGTERM or SIGINT. False if it cannot start, or at the end cannot store everything. */
bool relay_run(const struct relay_setting *setting, struct error *error);

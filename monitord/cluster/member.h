/* A daemon as one of a cluster. It checks the partitions whose leases it holds, and shows the
 * findings of all as its own. */
#pragma once

#include "cluster/broker.h"
#include "serve/server.h"

struct member_setting {
    struct broker_setting broker;
    const char *name;    /* NULL for the host's name and the process's id */
    uint32_t partitions; /* 0 for whatever the cluster has */
    int replicas;
    nanos lease, relay_patience;
};

/* As server_run. The keeper's retention is that of the log, should this daemon found the cluster.
 */
bool member_run(const struct member_setting *setting, const struct server_setting *server,
                struct model *model, struct error *error);

#include "cli/daemon_options.h"

const char *daemon_options_settle(struct daemon_options *options) {
    options->doors.listen = options->listen.items;
    options->doors.listen_count = options->listen.count;
    options->broker.urls = options->nats.items;
    options->broker.url_count = options->nats.count;
    options->broker.without_tls = options->doors.without_tls;
    if (!options->most_connections)
        return "--max-connections must be at least 1";
#ifndef WITH_CLUSTER
    if (options->nats.count)
        return "this monitord was built without NATS: install libnats-dev, and build it with "
               "-DGHOSTLOCK_CLUSTER=ON";
#endif
    return NULL;
}

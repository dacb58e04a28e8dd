/* What all daemons and relays of a cluster must agree on. The first daemon writes it, after it has
 * created the streams, and it never changes. */
#pragma once

#include "cluster/broker.h"
#include "model/model.h"

enum { MOST_PARTITIONS = 256 };

struct charter {
    int64_t id; /* differs each time a cluster is created */
    uint32_t partitions;
};

/* For a daemon: reads the charter, or founds the cluster. `partitions` is 0 for whatever the
 * cluster has. Fails if the model or the partitions differ from the cluster's. */
bool charter_sign(struct charter *charter, struct broker *broker, const struct model *model,
                  uint32_t partitions, const struct stream_limits *limits, struct error *error);

/* For a relay. NO if there is none yet, or none can be read now; FAILED if it cannot be used. */
enum answer charter_read(struct charter *charter, struct broker *broker, struct error *error);

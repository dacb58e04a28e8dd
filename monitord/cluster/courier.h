/* The relay's thread that writes the log. It has one batch in hand at a time, and tries it until
 * JetStream has acknowledged all of it. A parcel may so be stored twice, but never out of order. */
#pragma once

#include "cluster/broker.h"
#include "cluster/parcel.h"
#include "cluster/worker.h"
#include "serve/turns.h"
#include "store/archive.h"

struct courier {
    struct broker *broker;
    struct turns *turns; /* woken when a batch is stored */
    uint32_t partitions;
    struct worker worker;
    bool busy; /* under the worker's lock; meanwhile the rest is its thread's */
    struct parcel label;
    struct load *loads; /* for each partition */
    struct text *messages;
    ZSTD_CCtx *compressor;
};

/* The courier must not move. */
void courier_start(struct courier *courier, struct broker *broker, struct turns *turns,
                   uint32_t partitions);
/* Gives up what it has in hand. */
void courier_stop(struct courier *courier);

bool courier_is_busy(struct courier *courier);
/* Only if it is not. Takes each partition's calls, and leaves them empty. The label is all of a
 * parcel that does not differ between partitions. */
void courier_send(struct courier *courier, const struct parcel *label, struct text *calls);

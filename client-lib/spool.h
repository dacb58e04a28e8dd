/* The memory that holds what a node has not got rid of: a header, the journal of parcels that the
 * daemon has not acknowledged, and a lane for each lock. It may be a file, mapped.
 *
 * Every change is made so that the process may be killed between any two stores. The file is never
 * synchronised, so it survives its process, but not its machine. */
#pragma once

#include "clock_identity.h"
#include "options.h"
#include "record.h"

enum { SPOOL_VERSION = 1, SPOOL_MAX_LANES = 4096, SPOOL_MAX_ENDS = 16, PARCEL_FULL = 32 << 10 };

/* What a lock shares with the collector. The bytes of its ring follow it. */
struct lane {
    struct ring_ends ends;
    /* The lock writes these. */
    alignas(CACHE_LINE) _Atomic uint64_t state; /* twice the last section's number; +1 if open */
    _Atomic stamp acquired;
    _Atomic uint64_t lost;
    _Atomic stamp lost_until;
    /* The collector writes this. */
    alignas(CACHE_LINE) struct cursor cursor;
};

/* The mapping of times that the node has committed itself to. */
struct time_mapping {
    uint64_t started;
    stamp offset;
    stamp floor;
    stamp cut; /* the last watermark converted */
};

struct spool_header {
    char magic[16];
    uint64_t version;
    uint64_t lane_capacity, journal_capacity;
    char node[NAME_SIZE];
    char clock[CLOCK_IDENTITY_SIZE];

    _Atomic uint64_t lanes;
    /* When each run stopped whose end has yet to be collected. The last run is going on if
     * `running`; a process that finds it so is the successor of one that died. */
    stamp run_ends[SPOOL_MAX_ENDS];
    _Atomic uint64_t runs_stopped;
    _Atomic uint64_t running;

    struct progress progress;
    struct time_mapping mapping;
    struct ring_ends journal;
};

struct spool {
    int file; /* or -1 */
    struct spool_header *header;
    struct ring journal;
    uint64_t lane_capacity;
    struct lane *lanes[SPOOL_MAX_LANES];
};

/* Opens the file that the options name, or with `in_file` false takes plain memory. What a process
 * left in the file is kept if it can be trusted; if not, `discarded` says why. */
bool spool_open(struct spool *spool, const struct options *options, bool in_file,
                struct trouble *discarded, struct trouble *trouble);
void spool_close(struct spool *spool);
/* In a forked child: puts blank private memory at the same addresses. */
void spool_disown(struct spool *spool);

/* One thread at a time may add. Lanes are never taken away. */
bool spool_add_lane(struct spool *spool, struct trouble *trouble);

static inline size_t spool_lane_count(const struct spool *spool) {
    return atomic_load_explicit(&spool->header->lanes, memory_order_acquire);
}

static inline struct ring spool_lane_ring(const struct spool *spool, size_t index) {
    struct lane *lane = spool->lanes[index];
    return (struct ring){&lane->ends, (uint8_t *)(lane + 1), spool->lane_capacity};
}

/* The most bytes that a record may have in a lane. */
size_t spool_record_limit(const struct spool *spool);

/* False if the journal has no room. Otherwise the parcel's cursor and progress take effect. */
bool spool_commit(struct spool *spool, const struct parcel *parcel);

/* Notes that the run stops at this time. False if too many earlier ends await the collector: the
 * run then counts as part of the one before it. */
bool spool_stop_run(struct spool *spool, stamp time);

/* Keeps a monitor in its database: resumes it from there, and decides when to commit. With no
 * database it keeps nothing, and every commit is done as soon as it begins. */
#pragma once

#include "serve/monitor.h"
#include "store/database.h"

struct keeper_setting {
    const char *path; /* NULL for no database */
    bool fresh;       /* begin a new run, whatever is stored */
    int64_t cluster;  /* the id of the one whose findings are kept, or 0 */
    struct retention retention;
    size_t checkpoint_every;       /* bytes of calls */
    void (*notify)(void *context); /* on another thread: keeper_poll has something to say */
    void *context;
};

struct keeper {
    struct monitor *monitor;
    const char *path;
    struct database database;
    struct writer *writer;
    struct run run; /* its clock and epoch define the daemon's time */
    struct commit next;
    bool committing, failing;
    uint64_t commits_begun;
    nanos committed_at, summarised_at;
    struct engine_figures summarised;
    bool summary_is_stale;
    size_t checkpoint_every;
    size_t until_checkpoint;   /* bytes of calls */
    uint64_t checkpoint_ticks; /* the engine's, at the last */
    bool warned_of_checkpoint;
};

/* The keeper must not move. The monitor's publisher has its alerts. */
bool keeper_open(struct keeper *keeper, const struct keeper_setting *setting,
                 const struct model *model, struct monitor *monitor, struct error *error);

/* Gives the run this machine's clock. Under the same clock the epoch stays, so that times which
 * nodes converted before stay exact. */
void keeper_set_epoch(struct run *run);
/* The daemon's time: Unix nanoseconds that never step, and never go back across a restart. */
nanos keeper_now(const struct keeper *keeper);

/* Begins a commit of all calls so far, if it is time or someone is `waiting`, and none is under
 * way. Returns whether it did. */
bool keeper_commit(struct keeper *keeper, bool waiting);
/* Whether the commit under way has just reached the disk. It reports failures, and their end. */
bool keeper_poll(struct keeper *keeper);
/* Whether so much awaits the disk that no more input should be taken. */
bool keeper_is_full(const struct keeper *keeper);

/* Ends the journal: a daemon that resumes goes on from here. True once that is on the disk. */
bool keeper_seal(struct keeper *keeper);
/* After that: stores the findings so far. */
bool keeper_store(struct keeper *keeper);
/* Stores the last findings and the summary. Any that it cannot store go to standard error. */
bool keeper_close(struct keeper *keeper, struct error *error);

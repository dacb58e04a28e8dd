/* Runs: each is one life of the engine, with one model. A daemon that starts again resumes its
 * last run. These functions are for the database's owner, before its writer starts. */
#pragma once

#include "engine/engine.h"
#include "store/sql.h"

enum { RUN_TEXT_SIZE = 128 };

struct run {
    int64_t id;             /* 0 for none */
    int64_t segment;        /* the one being written */
    uint64_t after_finding; /* findings with greater ids were raised in that segment */
    char model[RUN_TEXT_SIZE];
    uint64_t fingerprint;
    /* The daemon's time is its monotonic `clock` plus `epoch`, and has reached `latest_time`. */
    char clock[RUN_TEXT_SIZE];
    nanos epoch, latest_time;
    int64_t sections;
    int64_t cluster;               /* whose findings it shows, as its summary says; or 0 */
    struct engine_options options; /* those that bear on a verdict are kept with each new segment */
};

/* The last run of `serve`. */
bool run_find_last(sqlite3 *db, struct run *run, struct error *error);
bool run_last_finding_id(sqlite3 *db, uint64_t *id, struct error *error);

/* Stores a new run of `serve` if `live`, or else of `check`, and sets its id and segment. */
bool run_begin(sqlite3 *db, struct run *run, bool live, struct error *error);
/* Makes it a run of this model, and stores the model's files. */
bool run_set_model(sqlite3 *db, struct run *run, const struct model *model, struct error *error);
/* Stores the run's clock. What was inconclusive only because the daemon stopped is retracted. */
bool run_resume(sqlite3 *db, const struct run *run, struct error *error);

struct stored_finding {
    uint64_t id, identity;
    enum finding_kind kind;
    bool open, excused;
};

typedef void stored_finding_taker(void *context, const struct stored_finding *finding);
/* In order of id, the run's findings that are open or were raised in its current segment. */
bool run_each_finding(sqlite3 *db, const struct run *run, stored_finding_taker *take, void *context,
                      struct error *error);

/* How many findings of each kind the run has had. */
bool run_count_findings(sqlite3 *db, const struct run *run, uint64_t counts[FINDING_KIND_COUNT],
                        struct error *error);

/* The same for the same fault, however often and wherever it is found. */
uint64_t finding_identity(const struct finding *finding);

/* Stores a run of `check` as a run of the daemon is stored. Its events are kept only if it has a
 * finding. */
#pragma once

#include "finding/ledger.h"
#include "model/model.h"
#include "store/database.h"
#include "store/writer.h"

/* A zeroed struct stores nothing. */
struct offline_run {
    const char *path;
    struct database database;
    struct writer *writer;
    int64_t segment;
    struct commit next;
    const char *file; /* of the last event */
    bool has_findings;
};

/* Has the ledger's ids go on from the stored ones. */
bool offline_begin(struct offline_run *run, const char *path, const struct model *model,
                   const struct engine_options *options, struct ledger *ledger,
                   struct error *error);
/* Fails if the events before this one could not be written. */
bool offline_keep(struct offline_run *run, const struct event *event, struct error *error);
void offline_keep_cut_off(struct offline_run *run, const char *file);
/* Note each finding, then commit them with the summary. */
void offline_note(struct offline_run *run, struct finding *finding);
bool offline_commit(struct offline_run *run, const struct datum *summary, struct error *error);
void offline_end(struct offline_run *run);

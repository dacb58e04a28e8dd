/* Stores a run of `check` as a run of the daemon is stored, but for its events. */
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
};

/* Has the ledger's ids go on from the stored ones. */
bool offline_begin(struct offline_run *run, const char *path, const struct model *model,
                   struct ledger *ledger, struct error *error);
/* Note each finding, then commit them with the summary. */
void offline_note(struct offline_run *run, struct finding *finding);
bool offline_commit(struct offline_run *run, const struct datum *summary, struct error *error);
void offline_end(struct offline_run *run);

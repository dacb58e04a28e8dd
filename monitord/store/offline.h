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
/* For the ledger's listener. */
void offline_note(struct offline_run *run, struct finding *finding);
/* Commits the findings and the summary, and closes the database. With no summary, the run came to
 * no verdict, and its findings are not stored. */
bool offline_end(struct offline_run *run, const struct datum *summary, struct error *error);

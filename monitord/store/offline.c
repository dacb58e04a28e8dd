#include "store/offline.h"

#include "json/json.h"

#include <stdio.h>

#define PATIENCE (5 * SECOND)

bool offline_begin(struct offline_run *run, const char *path, const struct model *model,
                   struct ledger *ledger, struct error *error) {
    *run = (struct offline_run){.path = path};
    if (!database_open(&run->database, path, DATABASE_OWN, error))
        return false;
    struct writer_setting setting = {.db = run->database.db,
                                     .run.fingerprint = model_fingerprint(model)};
    snprintf(setting.run.model, sizeof setting.run.model, "%s", model_name(model));
    if (run_begin(setting.db, &setting.run, false, error))
        run->writer = writer_start(&setting, error);
    if (!run->writer) {
        error_prefix(error, "%s: ", path);
        database_close(&run->database);
    }
    ledger->last_id = setting.run.after_finding;
    return run->writer;
}

void offline_note(struct offline_run *run, struct finding *finding) {
    if (run->writer)
        writer_note(run->writer, finding);
}

bool offline_commit(struct offline_run *run, const struct datum *summary, struct error *error) {
    if (!run->writer)
        return true;
    struct commit commit = {0};
    json_write(&commit.summary, summary);
    writer_commit(run->writer, &commit);
    enum writer_state state;
    do
        state = writer_await(run->writer, PATIENCE, error);
    while (state == WRITER_BUSY);
    if (state == WRITER_FAILING)
        error_prefix(error, "cannot write to %s: ", run->path);
    return state == WRITER_IDLE;
}

void offline_end(struct offline_run *run) {
    if (!run->writer)
        return;
    struct text unstored = {0};
    writer_stop(run->writer, &unstored);
    text_free(&unstored);
    database_close(&run->database);
}

#include "store/offline.h"

#include "json/json.h"

#define PATIENCE (5 * SECOND)

enum { BATCH = 4 << 20 };

bool offline_begin(struct offline_run *run, const char *path, const struct model *model,
                   const struct engine_options *options, struct ledger *ledger,
                   struct error *error) {
    *run = (struct offline_run){.path = path};
    if (!database_open(&run->database, path, DATABASE_OWN, error))
        return false;
    struct writer_setting setting = {.db = run->database.db, .run.options = *options};
    if (run_set_model(setting.db, &setting.run, model, error) &&
        run_begin(setting.db, &setting.run, false, error))
        run->writer = writer_start(&setting, error);
    if (!run->writer) {
        error_prefix(error, "%s: ", path);
        database_close(&run->database);
    }
    ledger->last_id = setting.run.after_finding;
    run->segment = setting.run.segment;
    return run->writer;
}

static bool await_writer(struct offline_run *run, struct error *error) {
    enum writer_state state;
    do
        state = writer_await(run->writer, PATIENCE, error);
    while (state == WRITER_BUSY);
    if (state == WRITER_FAILING)
        error_prefix(error, "cannot write to %s: ", run->path);
    return state == WRITER_IDLE;
}

static bool begin_commit(struct offline_run *run, struct error *error) {
    if (!await_writer(run, error))
        return false;
    writer_commit(run->writer, &run->next);
    return true;
}

bool offline_keep(struct offline_run *run, const struct event *event, struct error *error) {
    if (!run->writer)
        return true;
    struct call place = {.type = CALL_PLACE, .number = (int64_t)event->line};
    if (event->file != run->file)
        place.text = datum_literal(run->file = event->file);
    journal_write(&run->next.calls, &place);
    journal_write(&run->next.calls, &(struct call){.type = CALL_EVENT, .event = event});
    return run->next.calls.length < BATCH || begin_commit(run, error);
}

void offline_keep_cut_off(struct offline_run *run, const char *file) {
    if (run->writer && file == run->file)
        journal_write(&run->next.calls, &(struct call){.type = CALL_CUT_OFF});
}

void offline_note(struct offline_run *run, struct finding *finding) {
    run->has_findings = true;
    if (run->writer)
        writer_note(run->writer, finding);
}

bool offline_commit(struct offline_run *run, const struct datum *summary, struct error *error) {
    if (!run->writer)
        return true;
    json_write(&run->next.summary, summary);
    return begin_commit(run, error) && await_writer(run, error);
}

/* Events that cannot be deleted only take room, until a daemon's retention gets to them. */
void offline_end(struct offline_run *run) {
    if (!run->writer)
        return;
    struct text unstored = {0};
    struct error ignored;
    writer_stop(run->writer, &unstored);
    if (!run->has_findings)
        archive_delete(run->database.db, run->segment, &ignored);
    text_free(&unstored);
    text_free(&run->next.calls);
    text_free(&run->next.summary);
    database_close(&run->database);
}

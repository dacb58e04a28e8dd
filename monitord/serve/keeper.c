#include "serve/keeper.h"

#include "clock_identity.h"
#include "report/report.h"
#include "json/json.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <uv.h>

#define COMMIT_PERIOD (100 * MILLISECOND)
#define SUMMARY_PERIOD SECOND
#define CLOSING_PATIENCE (3 * SECOND)

enum { LARGE_BATCH = 1 << 20, MOST_UNCOMMITTED = 256 << 20, MOST_TICKS_TO_REPLAY = 2000000000 };

static struct printer *printer_of(const struct keeper *keeper) {
    return keeper->monitor->publisher.printer;
}

nanos keeper_now(const struct keeper *keeper) {
    return clock_reading() + keeper->run.epoch;
}

void keeper_set_epoch(struct run *run) {
    char clock[CLOCK_IDENTITY_SIZE];
    clock_identity(clock);
    if (!clock[0] || strcmp(clock, run->clock) != 0)
        run->epoch = nanos_max(sql_now(), run->latest_time) - clock_reading();
    snprintf(run->clock, sizeof run->clock, "%s", clock);
}

static bool refuse_other_model(const struct run *run, const struct model *model,
                               struct error *error) {
    return error_fail(error,
                      "its last run was made with another model (%s, fingerprint %016" PRIx64
                      "), and the states that it holds may mean nothing in this one (%s, "
                      "fingerprint %016" PRIx64 ").\nRestore that model's files to resume the run, "
                      "or add --fresh to keep the findings and begin a new run. Nodes that are "
                      "already running must then send a sync.",
                      run->model, run->fingerprint, model_name(model), model_fingerprint(model));
}

static void recall(void *context, const struct stored_finding *finding) {
    struct keeper *keeper = context;
    publisher_recall(&keeper->monitor->publisher, finding);
    if (finding->id > keeper->run.after_finding)
        publisher_expect(&keeper->monitor->publisher, finding->id, finding->identity);
}

/* The writer has started, but leaves the connection alone until it is given a commit. */
static bool replay(struct keeper *keeper, struct error *error) {
    sqlite3 *db = keeper->database.db;
    struct monitor *monitor = keeper->monitor;
    monitor->publisher.replaying = true;
    bool worked = run_count_findings(db, &keeper->run, monitor->publisher.raised, error) &&
                  run_each_finding(db, &keeper->run, recall, keeper, error) &&
                  archive_replay(db, keeper->run.segment, monitor_replay, monitor, error);
    monitor->publisher.replaying = false;
    if (!worked) {
        error_prefix(error, "cannot resume run %" PRId64 ": ", keeper->run.id);
        error_append(error, "\nAdd --fresh to keep the findings and begin a new run.");
        return false;
    }
    uint64_t sections = engine_figures(monitor->engine).sections;
    printer_notice(printer_of(keeper),
                   "resumed run %" PRId64 " of %s after %" PRIu64
                   " section%s (--fresh begins anew)",
                   keeper->run.id, keeper->path, sections, sections == 1 ? "" : "s");
    return true;
}

/* A cluster numbers its findings itself, so they can share a database with no others. */
static bool check_cluster(struct keeper *keeper, int64_t cluster, uint64_t last_id,
                          struct error *error) {
    struct run last;
    if (!run_find_last(keeper->database.db, &last, error))
        return false;
    if (last.cluster == cluster || (!last.cluster && !last_id && !last.sections))
        return true;
    return error_fail(error, "it holds the history of %s, so this daemon needs another --db",
                      !cluster       ? "a cluster"
                      : last.cluster ? "another cluster"
                                     : "checks made outside the cluster");
}

static bool choose_run(struct keeper *keeper, bool fresh, const struct model *model, bool *resuming,
                       struct error *error) {
    sqlite3 *db = keeper->database.db;
    struct run *run = &keeper->run;
    if (!run_find_last(db, run, error))
        return false;
    keeper_set_epoch(run);
    run->options = *engine_options_of(keeper->monitor->engine);
    bool same_model = run->fingerprint == model_fingerprint(model);
    *resuming = run->id && same_model && !fresh;
    if (*resuming)
        return run_resume(db, run, error);
    if (run->sections && !fresh)
        return refuse_other_model(run, model, error);
    if (run->id && !same_model)
        printer_notice(printer_of(keeper),
                       "the last run in %s was made with another model (%s): a new run begins",
                       keeper->path, run->model);
    return run_set_model(db, run, model, error) && run_begin(db, run, true, error);
}

static bool take_up_run(struct keeper *keeper, const struct keeper_setting *setting,
                        const struct model *model, struct error *error) {
    sqlite3 *db = keeper->database.db;
    struct monitor *monitor = keeper->monitor;
    bool resuming;
    uint64_t last_id;
    if (!run_last_finding_id(db, &last_id, error) ||
        !check_cluster(keeper, setting->cluster, last_id, error) ||
        !choose_run(keeper, setting->fresh, model, &resuming, error) ||
        !archive_prune(db, &setting->retention, error))
        return false;
    struct writer_setting writing = {db, keeper->run, setting->retention, setting->notify,
                                     setting->context};
    keeper->writer = monitor->publisher.writer = writer_start(&writing, error);
    publisher_continue_from(&monitor->publisher, last_id);
    if (!keeper->writer || (resuming && !replay(keeper, error)))
        return false;
    /* A daemon that keeps crashing must not have more to replay each time. */
    keeper->until_checkpoint = resuming ? 0 : keeper->checkpoint_every;
    monitor->journal = &keeper->next.calls;
    monitor_drop_connections(monitor);
    return true;
}

static void stop_writer(struct keeper *keeper, struct text *unstored) {
    if (keeper->writer)
        writer_stop(keeper->writer, unstored);
    keeper->writer = keeper->monitor->publisher.writer = NULL;
    keeper->monitor->journal = NULL;
    text_free(&keeper->next.calls);
    text_free(&keeper->next.checkpoint);
    text_free(&keeper->next.summary);
    database_close(&keeper->database);
}

bool keeper_open(struct keeper *keeper, const struct keeper_setting *setting,
                 const struct model *model, struct monitor *monitor, struct error *error) {
    *keeper = (struct keeper){.monitor = monitor,
                              .path = setting->path,
                              .summary_is_stale = true,
                              .checkpoint_every = setting->checkpoint_every};
    if (!setting->path) {
        keeper_set_epoch(&keeper->run);
        return true;
    }
    if (!database_open(&keeper->database, setting->path, DATABASE_OWN, error))
        return false;
    if (take_up_run(keeper, setting, model, error))
        return true;
    error_prefix(error, "%s: ", setting->path);
    struct text replayed = {0};
    stop_writer(keeper, &replayed);
    text_free(&replayed);
    return false;
}

static void summarise(struct keeper *keeper) {
    const struct monitor *monitor = keeper->monitor;
    struct arena arena = {0};
    struct datum summary = monitor_summary(monitor, &arena);
    text_truncate(&keeper->next.summary, 0);
    json_write(&keeper->next.summary, &summary);
    arena_free(&arena);
    keeper->summarised = engine_figures(monitor->engine);
    keeper->summarised_at = keeper_now(keeper);
    keeper->summary_is_stale = false;
}

/* Describing the obligations costs as much as there are pending, so it is done seldom. The first
 * sections are stored with a summary at once: that they exist decides whether a run may be left. */
static bool summary_is_due(struct keeper *keeper, nanos now) {
    struct engine_figures figures = engine_figures(keeper->monitor->engine);
    keeper->summary_is_stale |= writer_has_notes(keeper->writer) ||
                                memcmp(&figures, &keeper->summarised, sizeof figures) != 0;
    return (keeper->summary_is_stale && now - keeper->summarised_at >= SUMMARY_PERIOD) ||
           (figures.sections && !keeper->summarised.sections);
}

static bool checkpoint_is_due(struct keeper *keeper) {
    size_t bytes = keeper->next.calls.length;
    keeper->until_checkpoint -= bytes < keeper->until_checkpoint ? bytes : keeper->until_checkpoint;
    uint64_t ticks = engine_figures(keeper->monitor->engine).ticks - keeper->checkpoint_ticks;
    return !keeper->until_checkpoint || ticks > MOST_TICKS_TO_REPLAY;
}

/* A large state is saved less often, so that saving it never outweighs the input. */
static void add_checkpoint(struct keeper *keeper) {
    struct monitor *monitor = keeper->monitor;
    if (!monitor_save(monitor, &keeper->next.checkpoint) && !keeper->warned_of_checkpoint) {
        printer_notice(printer_of(keeper),
                       "the model's state cannot be saved, being infinite or too large. Until it "
                       "can, all events are kept, and a restart checks them again");
        keeper->warned_of_checkpoint = true;
    }
    size_t least = 2 * keeper->next.checkpoint.length;
    keeper->until_checkpoint = keeper->checkpoint_every > least ? keeper->checkpoint_every : least;
    keeper->checkpoint_ticks = engine_figures(monitor->engine).ticks;
    keeper->next.last_finding = monitor->publisher.ledger.last_id;
}

static void begin_commit(struct keeper *keeper) {
    struct monitor *monitor = keeper->monitor;
    keeper->next.time = keeper->committed_at = keeper_now(keeper);
    monitor->has_input = monitor->publisher.has_news = false;
    alerts_save(monitor->publisher.alerts, &keeper->next.outboxes);
    writer_commit(keeper->writer, &keeper->next);
    keeper->commits_begun++;
    keeper->committing = true;
}

bool keeper_commit(struct keeper *keeper, bool waiting) {
    const struct monitor *monitor = keeper->monitor;
    if (keeper->committing)
        return false;
    if (!keeper->writer)
        return keeper->committing = true;
    nanos now = keeper_now(keeper);
    bool with_summary = summary_is_due(keeper, now);
    bool urgent = waiting || monitor->publisher.has_news || keeper->next.calls.length > LARGE_BATCH;
    bool wanted = with_summary || monitor->has_input || writer_has_notes(keeper->writer) ||
                  alerts_are_unsaved(monitor->publisher.alerts);
    if (!urgent && !(wanted && now - keeper->committed_at >= COMMIT_PERIOD))
        return false;
    if (checkpoint_is_due(keeper))
        add_checkpoint(keeper);
    if (with_summary)
        summarise(keeper);
    begin_commit(keeper);
    return true;
}

static bool await_writer(struct keeper *keeper, nanos patience) {
    struct error error;
    enum writer_state state =
        keeper->writer ? writer_await(keeper->writer, patience, &error) : WRITER_IDLE;
    if (state == WRITER_FAILING && !keeper->failing)
        printer_notice(printer_of(keeper),
                       "cannot write to %s: %s. Checking goes on, and findings are kept until "
                       "they can be stored",
                       keeper->path, error.message);
    if (state == WRITER_IDLE && keeper->failing)
        printer_notice(printer_of(keeper), "writing to %s works again", keeper->path);
    keeper->failing = state == WRITER_FAILING;
    keeper->committing = state != WRITER_IDLE;
    return !keeper->committing;
}

bool keeper_poll(struct keeper *keeper) {
    return keeper->committing && await_writer(keeper, 0);
}

bool keeper_is_full(const struct keeper *keeper) {
    return keeper->next.calls.length > MOST_UNCOMMITTED;
}

bool keeper_store(struct keeper *keeper) {
    if (!keeper->writer)
        return true;
    if (!await_writer(keeper, CLOSING_PATIENCE))
        return false;
    summarise(keeper);
    begin_commit(keeper);
    return await_writer(keeper, CLOSING_PATIENCE);
}

bool keeper_seal(struct keeper *keeper) {
    keeper->monitor->journal = NULL;
    keeper->next.draining = true;
    if (keeper->writer)
        add_checkpoint(keeper);
    return keeper_store(keeper);
}

bool keeper_close(struct keeper *keeper, struct error *error) {
    if (!keeper->writer)
        return true;
    bool stored = keeper_store(keeper);
    struct text unstored = {0};
    stop_writer(keeper, &unstored);
    printer_rescue(printer_of(keeper), &unstored);
    if (!stored)
        error_set(error, "%s could not be written%s", keeper->path,
                  unstored.length ? ": the findings that it lacks stand above, as JSON" : "");
    text_free(&unstored);
    return stored;
}

#include "store/writer.h"

#include "base/hash.h"
#include "base/vector.h"
#include "report/report.h"
#include "store/outbox.h"
#include "json/json.h"

#include <assert.h>
#include <pthread.h>
#include <time.h>

#define RETRY_PERIOD (200 * MILLISECOND)

struct note {
    struct finding *finding; /* only while it is the engine thread's */
    uint64_t id, identity;
    char *json;
    bool alerted_elsewhere;
};

typedef VECTOR(struct note) note_list;

struct writer {
    struct writer_setting setting;
    ZSTD_CCtx *compressor;
    pthread_t thread;

    /* The engine's thread alone. */
    note_list notes;
    struct table noted; /* their findings, by id */

    /* The writer's thread unless it is idle. */
    struct commit commit;
    note_list rows;

    pthread_mutex_t mutex; /* guards the rest */
    pthread_cond_t changed;
    enum writer_state state;
    struct error failure;
    bool stopping;
};

/* A fault that happens again needs acknowledging again. */
static bool write_findings(const struct writer *writer, nanos now, struct error *error) {
    const struct writer_setting *setting = &writer->setting;
    if (!writer->rows.count)
        return true;
    sqlite3_stmt *upsert = sql_prepare(
        setting->db, error,
        "INSERT INTO finding_rows(id, run, segment, identity, stored_at, changed_at, json,"
        " alerted_elsewhere, revision) VALUES(?1, ?2, ?3, ?4, ?5, ?5, ?6, ?7,"
        "  (SELECT coalesce(max(revision), 0) + 1 FROM finding_rows))"
        " ON CONFLICT(id) DO UPDATE SET json = ?6, changed_at = ?5, revision = excluded.revision,"
        " acknowledged_at = iif(?6 ->> 'count' > count, NULL, acknowledged_at),"
        " alerted_elsewhere = ?7 WHERE json != ?6 OR alerted_elsewhere != ?7",
        "");
    bool worked = upsert;
    VECTOR_EACH(row, &writer->rows)
        worked = worked &&
                 sql_rerun(upsert, error, "uiiuiti", row->id, setting->run.id, setting->run.segment,
                           row->identity, now, row->json, (int64_t)row->alerted_elsewhere);
    sqlite3_finalize(upsert);
    return worked;
}

static bool write_run(const struct writer *writer, nanos now, struct error *error) {
    const struct commit *commit = &writer->commit;
    return sql_run(writer->setting.db, error,
                   "UPDATE run_rows SET changed_at = ?, latest_time = ?,"
                   " summary = coalesce(?, summary), drained_after = iif(?, ?, drained_after)"
                   " WHERE id = ?",
                   "iitiui", now, commit->time, commit->summary.bytes, (int64_t)commit->draining,
                   commit->last_finding, writer->setting.run.id);
}

static bool write_checkpoint(const struct writer *writer, int64_t *segment, struct error *error) {
    const struct writer_setting *setting = &writer->setting;
    const struct commit *commit = &writer->commit;
    if (!commit->checkpoint.length)
        return true;
    return archive_begin_segment(setting->db, &setting->run, commit->last_finding, segment,
                                 error) &&
           archive_append(setting->db, writer->compressor, *segment, &commit->checkpoint, error) &&
           archive_prune(setting->db, &setting->retention, error);
}

/* SQLite would go on writing to a file that no restart can find. */
static bool check_place(sqlite3 *db, struct error *error) {
    int moved = 0;
    sqlite3_file_control(db, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
    return !moved || error_fail(error, "the file was moved or deleted");
}

static bool attempt(struct writer *writer, struct error *error) {
    sqlite3 *db = writer->setting.db;
    int64_t segment = writer->setting.run.segment;
    nanos now = sql_now();
    bool worked = check_place(db, error) && sql_script(db, "BEGIN IMMEDIATE", error) &&
                  archive_append(db, writer->compressor, segment, &writer->commit.calls, error) &&
                  write_findings(writer, now, error) && write_run(writer, now, error) &&
                  outbox_write(db, writer->commit.outboxes.bytes, error) &&
                  write_checkpoint(writer, &segment, error);
    if (sql_finish(db, worked, error)) {
        writer->setting.run.segment = segment;
        return true;
    }
    /* On a full disk, the room that the log takes may be all that is missing. */
    sqlite3_wal_checkpoint_v2(db, NULL, SQLITE_CHECKPOINT_PASSIVE, NULL, NULL);
    return false;
}

static void drop_commit(struct writer *writer) {
    text_free(&writer->commit.calls);
    text_free(&writer->commit.checkpoint);
    text_free(&writer->commit.summary);
    text_free(&writer->commit.outboxes);
    VECTOR_EACH(row, &writer->rows)
        free(row->json);
    vector_free(&writer->rows);
}

static struct timespec deadline_after(nanos duration) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    nanos end = nanos_add(now.tv_sec * SECOND + now.tv_nsec, duration);
    return (struct timespec){.tv_sec = end / SECOND, .tv_nsec = end % SECOND};
}

/* Called, and returns, with the mutex held. */
static void take_turn(struct writer *writer) {
    struct error error;
    pthread_mutex_unlock(&writer->mutex);
    bool worked = attempt(writer, &error);
    if (worked)
        drop_commit(writer);
    pthread_mutex_lock(&writer->mutex);
    writer->state = worked ? WRITER_IDLE : WRITER_FAILING;
    if (!worked)
        writer->failure = error;
    pthread_cond_broadcast(&writer->changed);
    if (writer->setting.notify)
        writer->setting.notify(writer->setting.context);
    struct timespec retry = deadline_after(RETRY_PERIOD);
    if (!worked && !writer->stopping)
        pthread_cond_timedwait(&writer->changed, &writer->mutex, &retry);
}

static void *keep_writing(void *context) {
    struct writer *writer = context;
    pthread_mutex_lock(&writer->mutex);
    while (!writer->stopping) {
        if (writer->state == WRITER_IDLE)
            pthread_cond_wait(&writer->changed, &writer->mutex);
        else
            take_turn(writer);
    }
    pthread_mutex_unlock(&writer->mutex);
    return NULL;
}

static void free_writer(struct writer *writer) {
    ZSTD_freeCCtx(writer->compressor);
    pthread_cond_destroy(&writer->changed);
    pthread_mutex_destroy(&writer->mutex);
    free(writer);
}

struct writer *writer_start(const struct writer_setting *setting, struct error *error) {
    struct writer *writer = must_zalloc(sizeof *writer);
    writer->setting = *setting;
    writer->compressor = archive_compressor();
    sqlite3_busy_timeout(setting->db, RETRY_PERIOD / MILLISECOND);
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&writer->changed, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_mutex_init(&writer->mutex, NULL);
    if (writer->compressor && pthread_create(&writer->thread, NULL, keep_writing, writer) == 0)
        return writer;
    error_set(error, "cannot start the thread that writes the database");
    free_writer(writer);
    return NULL;
}

/* Turns the notes into rows, after any that are there. */
static void take_notes(struct writer *writer) {
    struct arena arena = {0};
    VECTOR_EACH(note, &writer->notes) {
        struct text json = {0};
        struct datum described = report_finding(note->finding, &arena);
        json_write(&json, &described);
        vector_push(&writer->rows, (struct note){NULL, note->id, note->identity, text_take(&json),
                                                 note->finding->alerted_elsewhere});
        finding_release(note->finding);
        arena_reset(&arena);
    }
    arena_free(&arena);
    vector_free(&writer->notes);
    table_free(&writer->noted);
}

void writer_stop(struct writer *writer, struct text *unstored) {
    pthread_mutex_lock(&writer->mutex);
    writer->stopping = true;
    pthread_cond_broadcast(&writer->changed);
    pthread_mutex_unlock(&writer->mutex);
    pthread_join(writer->thread, NULL);
    take_notes(writer);
    VECTOR_EACH(row, &writer->rows)
        text_printf(unstored, "%s\n", row->json);
    drop_commit(writer);
    free_writer(writer);
}

void writer_note(struct writer *writer, struct finding *finding) {
    uint64_t hash = hash_word(finding->id);
    struct finding *noted = table_find(&writer->noted, hash, NULL, NULL);
    if (noted == finding)
        return;
    if (noted) /* in a cluster each version is a finding of its own, and the last row wins */
        table_remove(&writer->noted, hash, noted);
    table_add(&writer->noted, hash, finding_retain(finding));
    vector_push(&writer->notes,
                (struct note){finding, finding->id, finding_identity(finding), NULL, false});
}

bool writer_has_notes(const struct writer *writer) {
    return writer->notes.count;
}

void writer_commit(struct writer *writer, struct commit *commit) {
    pthread_mutex_lock(&writer->mutex);
    assert(writer->state == WRITER_IDLE);
    writer->commit = *commit;
    *commit = (struct commit){0};
    take_notes(writer);
    writer->state = WRITER_BUSY;
    pthread_cond_broadcast(&writer->changed);
    pthread_mutex_unlock(&writer->mutex);
}

enum writer_state writer_await(struct writer *writer, nanos patience, struct error *error) {
    pthread_mutex_lock(&writer->mutex);
    if (patience > 0) {
        struct timespec deadline = deadline_after(patience);
        while (writer->state != WRITER_IDLE &&
               pthread_cond_timedwait(&writer->changed, &writer->mutex, &deadline) == 0)
            continue;
    }
    enum writer_state state = writer->state;
    if (state == WRITER_FAILING)
        *error = writer->failure;
    pthread_mutex_unlock(&writer->mutex);
    return state;
}

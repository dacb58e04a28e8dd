#include "store/run.h"

#include "base/hash.h"
#include "model/bundle.h"
#include "store/archive.h"
#include "json/json.h"

#include <stdio.h>
#include <string.h>

static bool read_run(void *context, sqlite3_stmt *row, struct error *error) {
    (void)error;
    struct run *run = context;
    *run = (struct run){.id = sqlite3_column_int64(row, 0),
                        .segment = sqlite3_column_int64(row, 1),
                        .after_finding = (uint64_t)sqlite3_column_int64(row, 2),
                        .fingerprint = (uint64_t)sqlite3_column_int64(row, 3),
                        .epoch = sqlite3_column_int64(row, 4),
                        .latest_time = sqlite3_column_int64(row, 5),
                        .sections = sqlite3_column_int64(row, 6),
                        .cluster = sqlite3_column_int64(row, 9)};
    snprintf(run->model, sizeof run->model, "%s", sql_text(row, 7));
    snprintf(run->clock, sizeof run->clock, "%s", sql_text(row, 8));
    return true;
}

bool run_find_last(sqlite3 *db, struct run *run, struct error *error) {
    const char *sql =
        "SELECT run, segment_rows.id, after_finding, fingerprint, epoch, latest_time,"
        " summary ->> 'sections', model, clock, summary ->> '$.cluster.id' FROM segment_rows"
        " JOIN run_rows ON run_rows.id = run WHERE command = 'serve'"
        " ORDER BY segment_rows.id DESC LIMIT 1";
    *run = (struct run){0};
    return sql_each(sql_prepare(db, error, sql, ""), read_run, run, error);
}

bool run_last_finding_id(sqlite3 *db, uint64_t *id, struct error *error) {
    return sql_integer(db, (int64_t *)id, error, "SELECT max(id) FROM finding_rows", "");
}

bool run_begin(sqlite3 *db, struct run *run, bool live, struct error *error) {
    bool worked =
        sql_script(db, "BEGIN IMMEDIATE", error) &&
        run_last_finding_id(db, &run->after_finding, error) &&
        sql_integer(db, &run->id, error,
                    "INSERT INTO run_rows(command, model, fingerprint, started_at, changed_at,"
                    " clock, epoch) VALUES(?1, ?2, ?3, ?4, ?4, ?5, ?6) RETURNING id",
                    "ttuiti", live ? "serve" : "check", run->model, run->fingerprint, sql_now(),
                    run->clock, run->epoch) &&
        archive_begin_segment(db, run, run->after_finding, &run->segment, error);
    return sql_finish(db, worked, error);
}

bool run_set_model(sqlite3 *db, struct run *run, const struct model *model, struct error *error) {
    run->fingerprint = model_fingerprint(model);
    snprintf(run->model, sizeof run->model, "%s", model_name(model));
    struct arena arena = {0};
    struct text json = {0};
    struct datum bundle = model_bundle(model, &arena);
    json_write(&json, &bundle);
    bool stored = sql_run(db, error, "INSERT OR IGNORE INTO model_rows VALUES(?, ?)", "ut",
                          run->fingerprint, json.bytes);
    text_free(&json);
    arena_free(&arena);
    return stored;
}

bool run_resume(sqlite3 *db, const struct run *run, struct error *error) {
    bool worked =
        sql_script(db, "BEGIN IMMEDIATE", error) &&
        sql_run(db, error,
                "UPDATE finding_rows SET changed_at = ?2,"
                " revision = (SELECT max(revision) + 1 FROM finding_rows),"
                " json = json_set(json, '$.status', 'retracted', '$.retracted_because',"
                "  'the daemon has resumed, and checks this again')"
                " WHERE id > (SELECT drained_after FROM run_rows WHERE id = ?1) AND +run = ?1"
                " AND +kind = 'inconclusive' AND +status = 'open'",
                "ii", run->id, sql_now()) &&
        sql_run(db, error,
                "UPDATE run_rows SET clock = ?, epoch = ?, drained_after = NULL WHERE id = ?",
                "tii", run->clock, run->epoch, run->id);
    return sql_finish(db, worked, error);
}

struct listing {
    stored_finding_taker *take;
    void *context;
};

static bool read_finding(void *context, sqlite3_stmt *row, struct error *error) {
    (void)error;
    const struct listing *listing = context;
    struct stored_finding finding = {.id = (uint64_t)sqlite3_column_int64(row, 0),
                                     .identity = (uint64_t)sqlite3_column_int64(row, 1),
                                     .open = sqlite3_column_int(row, 2),
                                     .excused = sqlite3_column_int(row, 4)};
    if (!finding_kind_named(sql_text(row, 3), &finding.kind))
        finding.kind = FINDING_INPUT;
    listing->take(listing->context, &finding);
    return true;
}

bool run_each_finding(sqlite3 *db, const struct run *run, stored_finding_taker *take, void *context,
                      struct error *error) {
    const char *sql =
        "SELECT id, identity, status = 'open', kind, excused_by IS NOT NULL FROM finding_rows"
        " INDEXED BY findings_by_id WHERE run = ? AND (id > ? OR status = 'open') ORDER BY id";
    struct listing listing = {take, context};
    return sql_each(sql_prepare(db, error, sql, "iu", run->id, run->after_finding), read_finding,
                    &listing, error);
}

bool run_count_findings(sqlite3 *db, const struct run *run, uint64_t counts[FINDING_KIND_COUNT],
                        struct error *error) {
    const char *sql =
        "SELECT count(*) FROM finding_rows INDEXED BY findings_by_kind WHERE kind = ? AND run = ?";
    for (enum finding_kind kind = 0; kind < FINDING_KIND_COUNT; kind++)
        if (!sql_integer(db, (int64_t *)&counts[kind], error, sql, "ti", finding_kind_name(kind),
                         run->id))
            return false;
    return true;
}

uint64_t finding_identity(const struct finding *finding) {
    const struct datum *bindings = datum_get(&finding->detail, "bindings");
    uint64_t what = hash_pair(hash_string(finding->name), finding->kind);
    uint64_t who = hash_pair(datum_hash(&finding->instance), datum_hash(&finding->node));
    uint64_t which = hash_pair((uint64_t)finding->time, bindings ? datum_hash(bindings) : 0);
    return hash_pair(hash_pair(what, who), which);
}

/* The views are the public form, and keep their columns for ever. The tables, whose names end in
 * _rows, may change with each version. */
#include "store/schema.h"

/* A run is one life of the engine. It lasts across restarts of the daemon. */
static const char runs[] =
    "CREATE TABLE run_rows("
    " id INTEGER PRIMARY KEY, command TEXT NOT NULL, model TEXT NOT NULL,"
    " fingerprint INTEGER NOT NULL, started_at INTEGER NOT NULL, changed_at INTEGER NOT NULL,"
    " clock TEXT, epoch INTEGER, latest_time INTEGER, drained_after INTEGER, summary TEXT);"

    "CREATE VIEW runs AS SELECT id, command, model, printf('%016x', fingerprint) AS fingerprint,"
    " started_at, changed_at, summary ->> 'verdict' AS verdict,"
    " summary ->> 'sections' AS sections, summary FROM run_rows;"

    "CREATE VIEW coverage AS SELECT run_rows.id AS run, entry.key AS action, entry.value AS steps"
    " FROM run_rows, json_each(summary, '$.coverage') AS entry;"

    "CREATE VIEW obligations AS SELECT run_rows.id AS run, entry.value ->> 'name' AS name,"
    " entry.value ->> 'kind' AS kind, entry.value ->> 'pending' AS pending,"
    " entry.value ->> 'overdue' AS overdue, entry.value ->> 'met' AS met, entry.value AS json"
    " FROM run_rows, json_each(summary, '$.obligations') AS entry;";

/* A model's files, as model_bundle has them. */
static const char models[] =
    "CREATE TABLE model_rows(fingerprint INTEGER PRIMARY KEY, bundle TEXT NOT NULL);";

/* A segment is a checkpoint and the batches up to the next. A run's first has the `number` 0, and
 * no checkpoint. */
static const char journal[] =
    "CREATE TABLE segment_rows("
    " id INTEGER PRIMARY KEY AUTOINCREMENT, run INTEGER NOT NULL, after_finding INTEGER NOT NULL,"
    " number INTEGER NOT NULL, bytes INTEGER NOT NULL DEFAULT 0, changed_at INTEGER NOT NULL,"
    " skew INTEGER NOT NULL, horizon INTEGER NOT NULL, effort INTEGER NOT NULL,"
    " memory INTEGER NOT NULL);"
    "CREATE UNIQUE INDEX segments_by_run ON segment_rows(run, number);"

    "CREATE TABLE batch_rows("
    " id INTEGER PRIMARY KEY, segment INTEGER NOT NULL, format INTEGER NOT NULL,"
    " data BLOB NOT NULL);"
    "CREATE INDEX batches_by_segment ON batch_rows(segment);";

/* `json` is the finding, and the columns before it are there to be indexed. An event's time that
 * lies before the year 2000 is taken for a counter, which says nothing of when it happened. */
static const char findings[] =
    "CREATE TABLE finding_rows("
    " id INTEGER PRIMARY KEY, run INTEGER NOT NULL, segment INTEGER NOT NULL,"
    " identity INTEGER NOT NULL, revision INTEGER NOT NULL,"
    " stored_at INTEGER NOT NULL, changed_at INTEGER NOT NULL, acknowledged_at INTEGER, note TEXT,"
    " alerted_elsewhere INTEGER NOT NULL DEFAULT 0,"
    " kind TEXT AS (json ->> 'kind') STORED, severity TEXT AS (json ->> 'severity') STORED,"
    " status TEXT AS (json ->> 'status') STORED, name TEXT AS (json ->> 'name') STORED,"
    " instance TEXT AS (json ->> 'instance') STORED, node TEXT AS (json ->> 'node') STORED,"
    " count INTEGER AS (json ->> 'count') STORED, excused_by TEXT AS (json ->> 'excused_by') "
    "STORED,"
    " happened_at INTEGER AS (coalesce(nullif(max(coalesce(json ->> 'last_time', json ->> 'time'),"
    "  946684800000000000), 946684800000000000), changed_at)) STORED,"
    " json TEXT NOT NULL);"
    "CREATE INDEX findings_by_revision ON finding_rows(revision);"
    "CREATE INDEX findings_that_keep_events ON finding_rows(segment)"
    " WHERE status = 'open' AND acknowledged_at IS NULL AND kind != 'input';"

    "CREATE VIEW findings AS SELECT id, run, kind, severity, status, name,"
    " json ->> 'message' AS message, instance, node, json ->> 'time' AS time,"
    " coalesce(json ->> 'last_time', json ->> 'time') AS last_time, count,"
    " json ->> 'file' AS file, json ->> 'line' AS line, json ->> 'follows' AS follows, excused_by,"
    " happened_at, stored_at, changed_at, acknowledged_at, note, json FROM finding_rows;";

/* Each holds all that a filter can ask, so no filter reads the wide rows that it passes over. */
static const char filters[] =
    "CREATE INDEX findings_by_id ON finding_rows(id, happened_at, run,"
    " acknowledged_at, kind, severity, status, name, node, instance);"
    "CREATE INDEX findings_by_time ON finding_rows(happened_at, run,"
    " acknowledged_at, kind, severity, status, name, node, instance);"
    "CREATE INDEX findings_by_block ON finding_rows(id >> 12, happened_at);"
    "CREATE INDEX findings_by_kind ON finding_rows(kind, id, happened_at, run,"
    " acknowledged_at, severity, status, name, node, instance);"
    "CREATE INDEX findings_by_severity ON finding_rows(severity, id, happened_at, run,"
    " acknowledged_at, kind, status, name, node, instance);"
    "CREATE INDEX findings_by_status ON finding_rows(status, id, happened_at, run,"
    " acknowledged_at, kind, severity, name, node, instance);"
    "CREATE INDEX findings_by_name ON finding_rows(name, id, happened_at, run,"
    " acknowledged_at, kind, severity, status, node, instance);"
    "CREATE INDEX findings_by_node ON finding_rows(node, id, happened_at, run,"
    " acknowledged_at, kind, severity, status, name, instance);"
    "CREATE INDEX findings_by_instance ON finding_rows(instance, id, happened_at, run,"
    " acknowledged_at, kind, severity, status, name, node);";

static const char changes[] =
    "CREATE TABLE change_rows("
    " id INTEGER PRIMARY KEY, finding INTEGER NOT NULL, at INTEGER NOT NULL,"
    " status TEXT NOT NULL, excused_by TEXT);"
    "CREATE INDEX changes_by_finding ON change_rows(finding);"

    "CREATE TRIGGER finding_added AFTER INSERT ON finding_rows BEGIN"
    " INSERT INTO change_rows VALUES(NULL, new.id, new.changed_at, new.status, new.excused_by);"
    " END;"
    "CREATE TRIGGER finding_changed AFTER UPDATE OF json ON finding_rows"
    " WHEN new.status != old.status OR new.excused_by IS NOT old.excused_by BEGIN"
    " INSERT INTO change_rows VALUES(NULL, new.id, new.changed_at, new.status, new.excused_by);"
    " END;"

    "CREATE VIEW changes AS SELECT id, finding, at, status, excused_by FROM change_rows;";

/* What each destination of alerts has yet to be told. */
static const char outboxes[] =
    "CREATE TABLE outbox_rows(name TEXT PRIMARY KEY NOT NULL, json TEXT NOT NULL);"
    "CREATE INDEX findings_acknowledged ON finding_rows(run, revision)"
    " WHERE status = 'open' AND acknowledged_at IS NOT NULL;";

/* Step n takes a database from version n to n + 1. A released step never changes. */
static const char *const *const steps[] = {
    (const char *const[]){runs, models, journal, findings, filters, changes, outboxes, NULL},
};

int64_t schema_version(void) {
    return COUNT_OF(steps);
}

static bool apply_steps(sqlite3 *db, struct error *error) {
    int64_t version;
    if (!sql_integer(db, &version, error, "PRAGMA user_version", ""))
        return false;
    for (; version < schema_version(); version++)
        for (const char *const *script = steps[version]; *script; script++)
            if (!sql_script(db, *script, error))
                return false;
    struct text stamp = {0};
    text_printf(&stamp, "PRAGMA application_id = %d; PRAGMA user_version = %d",
                SCHEMA_APPLICATION_ID, (int)version);
    bool stamped = sql_script(db, text_string(&stamp), error);
    text_free(&stamp);
    return stamped;
}

bool schema_migrate(sqlite3 *db, struct error *error) {
    return sql_script(db, "BEGIN IMMEDIATE", error) &&
           sql_finish(db, apply_steps(db, error), error);
}

#include "store/outbox.h"

#include "json/json.h"

#include <string.h>

#define SELECT_FINDING                                                                             \
    "SELECT json_object('id', id, 'kind', kind, 'severity', severity, 'status', status,"           \
    " 'name', name, 'message', json -> 'message', 'instance', json -> 'instance',"                 \
    " 'node', json -> 'node', 'count', count, 'excused_by', excused_by,"                           \
    " 'acknowledged', acknowledged_at IS NOT NULL,"                                                \
    " 'alerted_elsewhere', alerted_elsewhere), revision FROM finding_rows"

bool outbox_write(sqlite3 *db, const char *outboxes, struct error *error) {
    return !outboxes ||
           sql_run(db, error,
                   "INSERT OR REPLACE INTO outbox_rows SELECT key, value FROM json_each(?)", "t",
                   outboxes);
}

bool outbox_read(sqlite3 *db, const char *name, struct arena *arena, struct datum *saved,
                 struct error *error) {
    const char *sql = "SELECT json FROM outbox_rows WHERE name = ?";
    return sql_json(sql_prepare(db, error, sql, "t", name), arena, saved, error);
}

struct walk {
    struct outbox_reading *reading;
    open_finding_taker *take;
    void *context;
};

static bool read_finding(void *context, sqlite3_stmt *row, struct error *error) {
    const struct walk *walk = context;
    struct arena arena = {0};
    struct datum finding;
    const char *json = sql_text(row, 0);
    bool parsed = json_parse(json, strlen(json), &arena, &finding, error);
    if (parsed)
        walk->take(walk->context, &finding);
    walk->reading->revision = nanos_max(walk->reading->revision, sqlite3_column_int64(row, 1));
    arena_free(&arena);
    return parsed;
}

bool outbox_each_open(struct outbox_reading *reading, open_finding_taker *take, void *context,
                      struct error *error) {
    const char *sql = SELECT_FINDING
        " INDEXED BY findings_by_status WHERE status = 'open' AND run = ? ORDER BY id";
    return sql_each(sql_prepare(reading->db, error, sql, "i", reading->run), read_finding,
                    &(struct walk){reading, take, context}, error);
}

bool outbox_each_acknowledged(struct outbox_reading *reading, open_finding_taker *take,
                              void *context, struct error *error) {
    const char *sql =
        SELECT_FINDING " INDEXED BY findings_acknowledged WHERE run = ? AND revision > ?"
                       " AND status = 'open' AND acknowledged_at IS NOT NULL ORDER BY revision";
    return sql_each(sql_prepare(reading->db, error, sql, "ii", reading->run, reading->revision),
                    read_finding, &(struct walk){reading, take, context}, error);
}

/* Values from outside reach SQL only as parameters. */
#include "store/query.h"

#include <inttypes.h>

/* The index by time is not in the order of ids, so all that it leaves must be sorted. */
enum { MOST_COUNTED = 150000, MOST_SORTED = 50000 };

const char *query_field_name(enum query_field field) {
    static const char *const names[FIELD_COUNT] = {"kind", "severity", "status", "name",
                                                   "node", "instance", "run"};
    return names[field];
}

static void add_choices(struct text *sql, enum query_field field, size_t count) {
    text_printf(sql, " AND %s IN (?", query_field_name(field));
    for (size_t i = 1; i < count; i++)
        text_add(sql, ", ?");
    text_add(sql, ")");
}

static void add_bound(struct text *sql, const char *comparison, int64_t bound) {
    if (bound)
        text_printf(sql, " AND %s %" PRId64, comparison, bound);
}

static void add_conditions(struct text *sql, const struct filter *filter) {
    text_add(sql, " WHERE 1");
    for (enum query_field field = 0; field < FIELD_COUNT; field++)
        if (filter->choices[field].count)
            add_choices(sql, field, filter->choices[field].count);
    add_bound(sql, "happened_at >=", filter->since);
    add_bound(sql, "happened_at <=", filter->until);
    add_bound(sql, "id =", (int64_t)filter->id);
    add_bound(sql, "id <", filter->before_id > INT64_MAX ? 0 : (int64_t)filter->before_id);
    if (filter->after_revision)
        text_printf(sql, " AND id IN (SELECT id FROM finding_rows WHERE revision > %" PRIu64 ")",
                    filter->after_revision);
    if (filter->unacknowledged)
        text_add(sql, " AND acknowledged_at IS NULL");
}

static void add_limit(struct text *sql, uint64_t limit) {
    if (limit && limit <= INT64_MAX)
        text_printf(sql, " LIMIT %" PRIu64, limit);
}

/* Runs and frees a query that holds the filter once. */
static bool run_filtered(sqlite3 *db, struct text *sql, const struct filter *filter,
                         sql_row_reader *read, void *context, struct error *error) {
    sqlite3_stmt *statement = sql_prepare(db, error, text_string(sql), "");
    text_free(sql);
    int at = 1;
    for (enum query_field field = 0; statement && field < FIELD_COUNT; field++)
        for (size_t i = 0; i < filter->choices[field].count; i++)
            sqlite3_bind_text(statement, at++, filter->choices[field].items[i], -1, NULL);
    return sql_each(statement, read, context, error);
}

static bool read_count(void *count, sqlite3_stmt *row, struct error *error) {
    (void)error;
    *(int64_t *)count = sqlite3_column_int64(row, 0);
    return true;
}

struct plan {
    const char *index;
    int64_t rows; /* that it leaves, counted no further than MOST_COUNTED */
};

/* `part` holds just the conditions that the index serves. A failure shows in the query itself. */
static void consider(sqlite3 *db, const char *index, const struct filter *part, struct plan *plan) {
    struct text sql = {0};
    struct error unused;
    int64_t rows = plan->rows;
    text_printf(&sql, "SELECT count(*) FROM (SELECT 1 FROM finding_rows INDEXED BY findings_by_%s",
                index);
    add_conditions(&sql, part);
    text_printf(&sql, " LIMIT %" PRId64 ")", plan->rows);
    run_filtered(db, &sql, part, read_count, &rows, &unused);
    if (rows < plan->rows)
        *plan = (struct plan){index, rows};
}

/* Ids mostly rise with time, so a walk down from the newest would pass over all that came after
 * `until`. One probe for each block of ids finds where to begin. 0 if that is not known. */
static int64_t id_past_range(sqlite3 *db, const struct filter *filter) {
    const char *sql = "WITH RECURSIVE down(block) AS (SELECT max(id) >> 12 FROM finding_rows"
                      " UNION ALL SELECT block - 1 FROM down WHERE block > 0 AND NOT EXISTS ("
                      "  SELECT 1 FROM finding_rows INDEXED BY findings_by_block"
                      "  WHERE id >> 12 = block AND happened_at BETWEEN ? AND ?))"
                      " SELECT (min(block) + 1) << 12 FROM down";
    struct error unused;
    int64_t id = 0;
    if (filter->until)
        sql_integer(db, &id, &unused, sql, "ii", filter->since, filter->until);
    return id;
}

/* SQLite keeps no statistics here, so we count which index leaves the fewest rows. If all leave
 * many, a walk by id soon fills a page. */
static void add_filter(sqlite3 *db, struct text *sql, const struct filter *filter) {
    struct plan plan = {"id", MOST_COUNTED};
    if (filter->id || filter->after_revision) {
        text_add(sql, " FROM finding_rows NOT INDEXED");
        add_conditions(sql, filter);
        return;
    }
    for (enum query_field field = FIELD_INSTANCE + 1; field-- > 0;) {
        struct filter part = {0};
        part.choices[field] = filter->choices[field];
        if (part.choices[field].count)
            consider(db, query_field_name(field), &part, &plan);
    }
    plan.rows = plan.rows < MOST_SORTED ? plan.rows : MOST_SORTED;
    if (filter->since || filter->until)
        consider(db, "time", &(struct filter){.since = filter->since, .until = filter->until},
                 &plan);
    text_printf(sql, " FROM finding_rows INDEXED BY findings_by_%s", plan.index);
    struct filter narrowed = *filter;
    uint64_t past = (uint64_t)id_past_range(db, filter);
    if (past && (!narrowed.before_id || past < narrowed.before_id))
        narrowed.before_id = past;
    add_conditions(sql, &narrowed);
}

struct listing {
    finding_taker *take;
    void *context;
};

static bool read_finding(void *context, sqlite3_stmt *row, struct error *error) {
    const struct listing *listing = context;
    return listing->take(listing->context, sql_text(row, 0), error);
}

static void add_findings(sqlite3 *db, struct text *sql, const struct filter *filter,
                         uint64_t limit) {
    text_add(sql, "SELECT json_patch(json, json_object('run', run, 'stored_at', stored_at,"
                  " 'changed_at', changed_at, 'acknowledged', iif(acknowledged_at IS NULL, NULL,"
                  "  json_object('at', acknowledged_at, 'note', note))))");
    if (limit) {
        text_add(sql, " FROM finding_rows WHERE id IN (SELECT id");
        add_filter(db, sql, filter);
        text_add(sql, " ORDER BY id DESC");
        add_limit(sql, limit);
        text_add(sql, ")");
    } else {
        add_filter(db, sql, filter);
    }
    text_add(sql, " ORDER BY id");
}

bool query_findings(sqlite3 *db, const struct filter *filter, uint64_t limit, finding_taker *take,
                    void *context, struct error *error) {
    struct text sql = {0};
    add_findings(db, &sql, filter, limit);
    struct listing listing = {take, context};
    return run_filtered(db, &sql, filter, read_finding, &listing, error);
}

/* For a failure in setting aside, where nothing but the temporary file is written or opened. */
static bool blame_temporary_file(sqlite3 *db, struct error *error) {
    int code = sqlite3_extended_errcode(db);
    if (code == SQLITE_FULL || code == SQLITE_IOERR_WRITE || code == SQLITE_CANTOPEN ||
        code == SQLITE_IOERR_GETTEMPPATH)
        error_prefix(error, "cannot copy the list to a temporary file (try --limit, or TMPDIR): ");
    return false;
}

bool query_set_aside(sqlite3 *db, const struct filter *filter, uint64_t limit,
                     struct error *error) {
    if (!sql_script(db, "CREATE TEMP TABLE IF NOT EXISTS aside(json); DELETE FROM aside", error))
        return blame_temporary_file(db, error);
    struct text sql = {0};
    text_add(&sql, "INSERT INTO aside ");
    add_findings(db, &sql, filter, limit);
    return run_filtered(db, &sql, filter, NULL, NULL, error) || blame_temporary_file(db, error);
}

bool query_take_aside(sqlite3 *db, finding_taker *take, void *context, struct error *error) {
    return sql_each(sql_prepare(db, error, "SELECT json FROM aside ORDER BY rowid", ""),
                    read_finding, &(struct listing){take, context}, error);
}

struct collection {
    struct arena *arena;
    struct datum *objects;
};

/* Makes an object of the row, with its columns' names as keys. */
static bool read_object(void *context, sqlite3_stmt *row, struct error *error) {
    (void)error;
    const struct collection *collection = context;
    struct arena *arena = collection->arena;
    struct datum object = datum_empty(DATUM_OBJECT);
    for (int column = 0; column < sqlite3_column_count(row); column++) {
        struct datum value = {0};
        if (sqlite3_column_type(row, column) == SQLITE_INTEGER)
            value = datum_int(sqlite3_column_int64(row, column));
        else if (sqlite3_column_type(row, column) != SQLITE_NULL)
            value = datum_string(arena, sql_text(row, column));
        datum_put(arena, &object, arena_strdup(arena, sqlite3_column_name(row, column)), value);
    }
    datum_push(arena, collection->objects, object);
    return true;
}

bool query_groups(sqlite3 *db, const struct filter *filter, const enum query_field *fields,
                  size_t field_count, uint64_t limit, struct arena *arena, struct datum *groups,
                  struct error *error) {
    struct text columns = {0}, sql = {0};
    for (size_t i = 0; i < field_count; i++)
        text_printf(&columns, "%s%s", i ? ", " : "", query_field_name(fields[i]));
    text_printf(&sql,
                "SELECT %s, count(*) AS findings, sum(count) AS occurrences,"
                " max(happened_at) AS last_at",
                text_string(&columns));
    add_filter(db, &sql, filter);
    text_printf(&sql, " GROUP BY %s ORDER BY findings DESC, %s", text_string(&columns),
                text_string(&columns));
    add_limit(&sql, limit);
    text_free(&columns);
    *groups = datum_empty(DATUM_ARRAY);
    struct collection collection = {arena, groups};
    return run_filtered(db, &sql, filter, read_object, &collection, error);
}

static bool read_any(void *found, sqlite3_stmt *row, struct error *error) {
    (void)row, (void)error;
    *(bool *)found = true;
    return true;
}

bool query_gates(sqlite3 *db, const struct filter *filter, bool shut[GATE_COUNT],
                 struct error *error) {
    static const char *const conditions[GATE_COUNT] = {
        [GATE_VIOLATION] = "severity = 'violation'",
        [GATE_INCONCLUSIVE] = "kind = 'inconclusive' AND status = 'open'",
        [GATE_WARNING] = "kind = 'obligation' AND excused_by IS NULL"};
    for (enum gate gate = 0; gate < GATE_COUNT; gate++) {
        struct text sql = {0};
        text_add(&sql, "SELECT 1");
        add_filter(db, &sql, filter);
        text_printf(&sql, " AND %s AND status != 'retracted' AND acknowledged_at IS NULL LIMIT 1",
                    conditions[gate]);
        shut[gate] = false;
        if (!run_filtered(db, &sql, filter, read_any, &shut[gate], error))
            return false;
    }
    return true;
}

bool query_revision(sqlite3 *db, uint64_t *revision, struct error *error) {
    return sql_integer(db, (int64_t *)revision, error, "SELECT max(revision) FROM finding_rows",
                       "");
}

bool query_changes(sqlite3 *db, uint64_t id, struct arena *arena, struct datum *changes,
                   struct error *error) {
    const char *sql =
        "SELECT at, status, excused_by FROM change_rows WHERE finding = ? ORDER BY id";
    *changes = datum_empty(DATUM_ARRAY);
    struct collection collection = {arena, changes};
    return sql_each(sql_prepare(db, error, sql, "u", id), read_object, &collection, error);
}

bool query_summary(sqlite3 *db, int64_t run, struct arena *arena, struct datum *summary,
                   struct error *error) {
    const char *sql = "SELECT json_set(summary, '$.run', id, '$.model', model) FROM run_rows"
                      " WHERE ? IN (0, id) AND summary IS NOT NULL ORDER BY id DESC LIMIT 1";
    return sql_json(sql_prepare(db, error, sql, "i", run), arena, summary, error) &&
           (summary->kind != DATUM_NULL || error_fail(error, "no such run has been stored"));
}

static bool acknowledge(sqlite3 *db, uint64_t id, const char *note, struct error *error) {
    return sql_run(db, error,
                   "UPDATE finding_rows SET acknowledged_at = ?, note = coalesce(?, note),"
                   " revision = (SELECT max(revision) + 1 FROM finding_rows) WHERE id = ?",
                   "itu", sql_now(), note, id) &&
           (sqlite3_changes(db) || error_fail(error, "there is no finding %" PRIu64, id));
}

bool query_acknowledge(sqlite3 *db, const uint64_t *ids, size_t count, const char *note,
                       struct error *error) {
    bool worked = sql_script(db, "BEGIN IMMEDIATE", error);
    for (size_t i = 0; worked && i < count; i++)
        worked = acknowledge(db, ids[i], note, error);
    return sql_finish(db, worked, error);
}

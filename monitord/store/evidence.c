#include "store/evidence.h"

#include "json/json.h"

#include <inttypes.h>

struct reading {
    struct evidence *evidence;
    int64_t segment;
    bool has_own;
};

static bool parse_column(sqlite3_stmt *row, int column, struct arena *arena, struct datum *value,
                         struct error *error) {
    const char *json = sql_text(row, column);
    return json_parse(json, strlen(json), arena, value, error);
}

static bool read_finding(void *context, sqlite3_stmt *row, struct error *error) {
    struct reading *reading = context;
    struct evidence *evidence = reading->evidence;
    evidence->run = sqlite3_column_int64(row, 0);
    reading->segment = sqlite3_column_int64(row, 1);
    evidence->identity = (uint64_t)sqlite3_column_int64(row, 2);
    evidence->of_cluster = sqlite3_column_int(row, 5);
    return parse_column(row, 3, &evidence->arena, &evidence->finding, error) &&
           parse_column(row, 4, &evidence->arena, &evidence->bundle, error);
}

static bool read_segment(void *context, sqlite3_stmt *row, struct error *error) {
    (void)error;
    struct reading *reading = context;
    struct evidence *evidence = reading->evidence;
    struct stored_segment segment = {sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1),
                                     sqlite3_column_int64(row, 2), engine_default_options()};
    segment.options.skew = sqlite3_column_int64(row, 3);
    segment.options.horizon = sqlite3_column_int64(row, 4);
    segment.options.effort = (uint64_t)sqlite3_column_int64(row, 5);
    segment.options.memory = (size_t)sqlite3_column_int64(row, 6);
    if (evidence->segments.count && vector_last(&evidence->segments).number + 1 != segment.number) {
        if (reading->has_own)
            return true;
        evidence->segments.count = 0;
    }
    if (segment.id == reading->segment) {
        reading->has_own = true;
        evidence->own = evidence->segments.count;
    }
    vector_push(&evidence->segments, segment);
    return true;
}

bool evidence_read(sqlite3 *db, uint64_t id, struct evidence *evidence, struct error *error) {
    const char *finding =
        "SELECT run, segment, identity, json, coalesce(bundle, 'null'),"
        " summary -> '$.cluster' IS NOT NULL FROM finding_rows"
        " JOIN run_rows ON run_rows.id = run LEFT JOIN model_rows USING (fingerprint)"
        " WHERE finding_rows.id = ?";
    const char *segments = "SELECT id, number, bytes, skew, horizon, effort, memory"
                           " FROM segment_rows WHERE run = ? ORDER BY number";
    *evidence = (struct evidence){0};
    struct reading reading = {.evidence = evidence};
    bool worked =
        sql_each(sql_prepare(db, error, finding, "u", id), read_finding, &reading, error) &&
        (evidence->run || error_fail(error, "there is no finding %" PRIu64, id)) &&
        sql_each(sql_prepare(db, error, segments, "i", evidence->run), read_segment, &reading,
                 error);
    if (!reading.has_own)
        evidence->segments.count = 0;
    return worked;
}

void evidence_free(struct evidence *evidence) {
    vector_free(&evidence->segments);
    arena_free(&evidence->arena);
}

bool evidence_has_like(sqlite3 *db, const struct evidence *evidence,
                       const struct finding *finding) {
    struct error ignored;
    int64_t found;
    return sql_integer(db, &found, &ignored,
                       "SELECT 1 FROM finding_rows INDEXED BY findings_by_name"
                       " WHERE name = ? AND kind = ? AND run = ? LIMIT 1",
                       "tti", finding->name, finding_kind_name(finding->kind), evidence->run) &&
           found;
}

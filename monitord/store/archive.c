#include "store/archive.h"

#include "base/vector.h"

#include <inttypes.h>

/* Far above any batch that is written. */
#define LARGEST_BATCH ((size_t)8 << 30)

bool archive_begin_segment(sqlite3 *db, const struct run *run, uint64_t after_finding,
                           int64_t *segment, struct error *error) {
    const struct engine_options *options = &run->options;
    return sql_integer(db, segment, error,
                       "INSERT INTO segment_rows(run, after_finding, changed_at, skew, horizon,"
                       " effort, memory, number) VALUES(?1, ?2, ?3, ?4, ?5, ?6, ?7,"
                       "  (SELECT coalesce(max(number) + 1, 0) FROM segment_rows WHERE run = ?1))"
                       " RETURNING id",
                       "iuiiiuu", run->id, after_finding, sql_now(), options->skew,
                       options->horizon, options->effort, (uint64_t)options->memory);
}

ZSTD_CCtx *archive_compressor(void) {
    ZSTD_CCtx *compressor = ZSTD_createCCtx();
    if (compressor) {
        ZSTD_CCtx_setParameter(compressor, ZSTD_c_compressionLevel, 1);
        ZSTD_CCtx_setParameter(compressor, ZSTD_c_checksumFlag, 1);
    }
    return compressor;
}

static void make_room(struct text *out, size_t size) {
    if (out->capacity <= size)
        out->bytes = must_realloc(out->bytes, out->capacity = size + 1);
}

static bool settle(struct text *out, size_t outcome) {
    out->length = ZSTD_isError(outcome) ? 0 : outcome;
    out->bytes[out->length] = '\0';
    return !ZSTD_isError(outcome);
}

void squeeze(ZSTD_CCtx *compressor, const struct text *plain, struct text *out) {
    text_truncate(out, 0);
    if (!plain->length)
        return;
    size_t size = ZSTD_compressBound(plain->length);
    make_room(out, size);
    if (!settle(out, ZSTD_compress2(compressor, out->bytes, size, plain->bytes, plain->length)))
        abort(); /* with that much room, only memory can be lacking */
}

bool unsqueeze(ZSTD_DCtx *decompressor, const void *squeezed, size_t length, size_t most,
               struct text *out) {
    text_truncate(out, 0);
    if (!length)
        return true;
    unsigned long long size = ZSTD_getFrameContentSize(squeezed, length);
    if (size > most)
        return false;
    make_room(out, size);
    return settle(out, ZSTD_decompressDCtx(decompressor, out->bytes, size, squeezed, length));
}

bool archive_append(sqlite3 *db, ZSTD_CCtx *compressor, int64_t segment, const struct text *calls,
                    struct error *error) {
    if (!calls->length)
        return true;
    struct text data = {0};
    squeeze(compressor, calls, &data);
    bool worked =
        sql_run(db, error, "INSERT INTO batch_rows VALUES(NULL, ?, ?, ?)", "iib", segment,
                (int64_t)JOURNAL_FORMAT, &data) &&
        sql_run(db, error, "UPDATE segment_rows SET bytes = bytes + ?, changed_at = ? WHERE id = ?",
                "uii", (uint64_t)data.length, sql_now(), segment);
    text_free(&data);
    return worked;
}

struct replay {
    call_taker *take;
    void *context;
    ZSTD_DCtx *decompressor;
    struct text calls;
};

static bool replay_batch(void *context, sqlite3_stmt *row, struct error *error) {
    struct replay *replay = context;
    int64_t id = sqlite3_column_int64(row, 0);
    if (sqlite3_column_int64(row, 1) != JOURNAL_FORMAT)
        return error_fail(error, "batch %" PRId64 " has a format that this monitord cannot read",
                          id);
    const void *data = sqlite3_column_blob(row, 2);
    size_t length = (size_t)sqlite3_column_bytes(row, 2);
    struct text *calls = &replay->calls;
    if (!length || !unsqueeze(replay->decompressor, data, length, LARGEST_BATCH, calls))
        return error_fail(error, "batch %" PRId64 " is damaged", id);
    return journal_replay(calls->bytes, calls->length, replay->take, replay->context, error);
}

bool archive_replay(sqlite3 *db, int64_t segment, call_taker *take, void *context,
                    struct error *error) {
    struct replay replay = {take, context, ZSTD_createDCtx(), {0}};
    if (!replay.decompressor)
        return error_fail(error, "there is no memory to unpack the events");
    const char *sql = "SELECT id, format, data FROM batch_rows WHERE segment = ? ORDER BY id";
    bool worked = sql_each(sql_prepare(db, error, sql, "i", segment), replay_batch, &replay, error);
    ZSTD_freeDCtx(replay.decompressor);
    text_free(&replay.calls);
    return worked;
}

bool archive_delete(sqlite3 *db, int64_t segment, struct error *error) {
    return sql_run(db, error, "DELETE FROM batch_rows WHERE segment = ?", "i", segment) &&
           sql_run(db, error, "DELETE FROM segment_rows WHERE id = ?", "i", segment);
}

struct pruning {
    const struct retention *retention;
    int64_t bytes; /* of all that is not yet doomed */
    VECTOR(int64_t) doomed;
};

static bool judge_segment(void *context, sqlite3_stmt *row, struct error *error) {
    (void)error;
    struct pruning *pruning = context;
    nanos age = nanos_between(sqlite3_column_int64(row, 2), sql_now());
    if (age > pruning->retention->age || (size_t)pruning->bytes > pruning->retention->size) {
        vector_push(&pruning->doomed, sqlite3_column_int64(row, 0));
        pruning->bytes -= sqlite3_column_int64(row, 1);
    }
    return true;
}

bool archive_prune(sqlite3 *db, const struct retention *retention, struct error *error) {
    const char *unneeded =
        "SELECT id, bytes, changed_at FROM segment_rows"
        " WHERE id IS NOT (SELECT max(id) FROM segment_rows"
        "  WHERE run = (SELECT max(id) FROM run_rows WHERE command = 'serve'))"
        " AND NOT EXISTS (SELECT 1 FROM finding_rows"
        "  INDEXED BY findings_that_keep_events WHERE segment = segment_rows.id"
        "  AND status = 'open' AND acknowledged_at IS NULL AND kind != 'input') ORDER BY id";
    struct pruning pruning = {.retention = retention};
    bool worked =
        sql_integer(db, &pruning.bytes, error, "SELECT sum(bytes) FROM segment_rows", "") &&
        sql_each(sql_prepare(db, error, unneeded, ""), judge_segment, &pruning, error);
    VECTOR_EACH(id, &pruning.doomed)
        worked = worked && archive_delete(db, *id, error);
    vector_free(&pruning.doomed);
    return worked;
}

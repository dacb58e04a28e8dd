#include "store/sql.h"

#include "json/json.h"

#include <stdarg.h>
#include <string.h>
#include <time.h>

bool sql_fail(sqlite3 *db, struct error *error) {
    error_set(error, "%s", sqlite3_errmsg(db));
    int code = sqlite3_errcode(db) & 0xff;
    if ((code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && sqlite3_system_errno(db))
        error_append(error, " (%s)", strerror(sqlite3_system_errno(db)));
    return false;
}

bool sql_script(sqlite3 *db, const char *sql, struct error *error) {
    return sqlite3_exec(db, sql, NULL, NULL, NULL) == SQLITE_OK || sql_fail(db, error);
}

static bool bind_all(sqlite3_stmt *statement, const char *types, va_list values,
                     struct error *error) {
    int status = SQLITE_OK;
    for (int at = 1; *types && status == SQLITE_OK; types++, at++) {
        if (*types == 't') {
            status = sqlite3_bind_text(statement, at, va_arg(values, const char *), -1, NULL);
        } else if (*types == 'b') {
            const struct text *blob = va_arg(values, const struct text *);
            status = sqlite3_bind_blob64(statement, at, text_string(blob), blob->length, NULL);
        } else if (*types == 'u') {
            status = sqlite3_bind_int64(statement, at, (int64_t)va_arg(values, uint64_t));
        } else {
            status = sqlite3_bind_int64(statement, at, va_arg(values, int64_t));
        }
    }
    return status == SQLITE_OK || error_fail(error, "%s", sqlite3_errstr(status));
}

static sqlite3_stmt *prepare(sqlite3 *db, const char *sql, const char *types, va_list values,
                             struct error *error) {
    sqlite3_stmt *statement;
    if (sqlite3_prepare_v2(db, sql, -1, &statement, NULL) != SQLITE_OK) {
        sql_fail(db, error);
        return NULL;
    }
    if (bind_all(statement, types, values, error))
        return statement;
    sqlite3_finalize(statement);
    return NULL;
}

sqlite3_stmt *sql_prepare(sqlite3 *db, struct error *error, const char *sql, const char *types,
                          ...) {
    va_list values;
    va_start(values, types);
    sqlite3_stmt *statement = prepare(db, sql, types, values, error);
    va_end(values);
    return statement;
}

bool sql_each(sqlite3_stmt *statement, sql_row_reader *read, void *context, struct error *error) {
    if (!statement)
        return false;
    int status = SQLITE_DONE;
    bool worked = true;
    while (worked && (status = sqlite3_step(statement)) == SQLITE_ROW)
        worked = !read || read(context, statement, error);
    if (worked && status != SQLITE_DONE)
        worked = sql_fail(sqlite3_db_handle(statement), error);
    sqlite3_finalize(statement);
    return worked;
}

bool sql_run(sqlite3 *db, struct error *error, const char *sql, const char *types, ...) {
    va_list values;
    va_start(values, types);
    sqlite3_stmt *statement = prepare(db, sql, types, values, error);
    va_end(values);
    return sql_each(statement, NULL, NULL, error);
}

bool sql_rerun(sqlite3_stmt *statement, struct error *error, const char *types, ...) {
    va_list values;
    va_start(values, types);
    bool worked = bind_all(statement, types, values, error);
    va_end(values);
    if (worked && sqlite3_step(statement) != SQLITE_DONE)
        worked = sql_fail(sqlite3_db_handle(statement), error);
    sqlite3_reset(statement);
    return worked;
}

static bool read_integer(void *result, sqlite3_stmt *row, struct error *error) {
    (void)error;
    *(int64_t *)result = sqlite3_column_int64(row, 0);
    return true;
}

bool sql_integer(sqlite3 *db, int64_t *result, struct error *error, const char *sql,
                 const char *types, ...) {
    va_list values;
    va_start(values, types);
    sqlite3_stmt *statement = prepare(db, sql, types, values, error);
    va_end(values);
    *result = 0;
    return sql_each(statement, read_integer, result, error);
}

const char *sql_text(sqlite3_stmt *row, int column) {
    const unsigned char *text = sqlite3_column_text(row, column);
    return text ? (const char *)text : "";
}

struct parsing {
    struct arena *arena;
    struct datum *result;
};

static bool read_json(void *context, sqlite3_stmt *row, struct error *error) {
    const struct parsing *parsing = context;
    const char *json = sql_text(row, 0);
    return json_parse(json, strlen(json), parsing->arena, parsing->result, error);
}

bool sql_json(sqlite3_stmt *statement, struct arena *arena, struct datum *result,
              struct error *error) {
    *result = (struct datum){0};
    return sql_each(statement, read_json, &(struct parsing){arena, result}, error);
}

bool sql_finish(sqlite3 *db, bool worked, struct error *error) {
    if (worked && sql_script(db, "COMMIT", error))
        return true;
    if (!sqlite3_get_autocommit(db))
        sqlite3_exec(db, "ROLLBACK", NULL, NULL, NULL);
    return false;
}

nanos sql_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

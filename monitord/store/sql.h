/* Short forms for SQLite's calls. `types` has a letter for each parameter that follows it:
 * i for an int64_t, u for a uint64_t, t for a string (or NULL), b for a `const struct text *`. */
#pragma once

#include "base/error.h"
#include "base/nanos.h"
#include "event/datum.h"

#include <sqlite3.h>

/* Sets the error to SQLite's last, and yields false. */
bool sql_fail(sqlite3 *db, struct error *error);

/* Runs statements that have no parameters. */
bool sql_script(sqlite3 *db, const char *sql, struct error *error);
/* The parameters are borrowed until the caller finalises the statement. */
sqlite3_stmt *sql_prepare(sqlite3 *db, struct error *error, const char *sql, const char *types,
                          ...);
bool sql_run(sqlite3 *db, struct error *error, const char *sql, const char *types, ...);
/* Runs a prepared statement with these parameters, and leaves it ready for the next. */
bool sql_rerun(sqlite3_stmt *statement, struct error *error, const char *types, ...);
/* The first column of the first row; 0 if there is none. */
bool sql_integer(sqlite3 *db, int64_t *result, struct error *error, const char *sql,
                 const char *types, ...);

/* Takes one row. False, with the error, ends the query. */
typedef bool sql_row_reader(void *context, sqlite3_stmt *row, struct error *error);
/* Reads every row, then finalises the statement. A NULL statement has failed already. */
bool sql_each(sqlite3_stmt *statement, sql_row_reader *read, void *context, struct error *error);

/* Parses the first column of the only row, and finalises the statement. Null if there is no row. */
bool sql_json(sqlite3_stmt *statement, struct arena *arena, struct datum *result,
              struct error *error);

/* Never NULL. */
const char *sql_text(sqlite3_stmt *row, int column);

/* Ends a transaction: commits if `worked`, and else, or if that fails, rolls back. */
bool sql_finish(sqlite3 *db, bool worked, struct error *error);

/* Unix time, for the columns that end in _at. */
nanos sql_now(void);

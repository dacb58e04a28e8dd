#include "store/database.h"

#include "store/schema.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PATIENCE_MS = 5000 };

static bool connect_to(sqlite3 **db, const char *path, int flags, struct error *error) {
    /* A relative path must not pass for ":memory:" or a URI. */
    struct text name = {0};
    text_printf(&name, "%s%s", path[0] == '/' ? "" : "./", path);
    int status = sqlite3_open_v2(text_string(&name), db, flags | SQLITE_OPEN_NOMUTEX, NULL);
    text_free(&name);
    if (status != SQLITE_OK)
        return sql_fail(*db, error);
    sqlite3_busy_timeout(*db, PATIENCE_MS);
    return true;
}

/* The version of an empty database is 0. */
static bool read_version(sqlite3 *db, int64_t *version, struct error *error) {
    int64_t application, objects;
    if (!sql_integer(db, &application, error, "PRAGMA application_id", "") ||
        !sql_integer(db, version, error, "PRAGMA user_version", "") ||
        !sql_integer(db, &objects, error, "SELECT count(*) FROM sqlite_schema", ""))
        return false;
    bool empty = !application && !objects && !*version;
    if (!empty && (application != SCHEMA_APPLICATION_ID || *version < 1))
        return error_fail(error, "this is not a ghostlock database, so it was left untouched");
    if (*version > schema_version())
        return error_fail(error,
                          "its schema has version %" PRId64 ", newer than the version %" PRId64
                          " that this monitord knows, so it was left untouched",
                          *version, schema_version());
    return true;
}

/* On a connection that cannot write: closing one that can would rewrite a stranger's file. */
static bool inspect(const char *path, int64_t *version, struct error *error) {
    struct stat status;
    if (stat(path, &status) != 0)
        return error_fail(error, "%s", strerror(errno));
    if (!S_ISREG(status.st_mode))
        return error_fail(error, "this is not a file");
    sqlite3 *db;
    bool suits =
        connect_to(&db, path, SQLITE_OPEN_READONLY, error) && read_version(db, version, error);
    sqlite3_close(db);
    return suits;
}

/* flock is apart from the locks that SQLite takes, and ends with the process. */
static bool take_ownership(struct database *database, const char *path, struct error *error) {
    database->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0644);
    if (database->lock >= 0 && flock(database->lock, LOCK_EX | LOCK_NB) == 0)
        return true;
    if (errno == EWOULDBLOCK)
        return error_fail(error, "another monitord is using this database");
    return error_fail(error, "%s", strerror(errno));
}

static bool open_for(struct database *database, const char *path, enum database_use use,
                     struct error *error) {
    int64_t version;
    if ((use == DATABASE_OWN && !take_ownership(database, path, error)) ||
        !inspect(path, &version, error))
        return false;
    if (use != DATABASE_OWN && version == 0)
        return error_fail(error, "this file is empty: no monitord has written to it");
    int flags = use == DATABASE_READ ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE;
    if (!connect_to(&database->db, path, flags, error))
        return false;
    if (use != DATABASE_OWN)
        return true;
    return sql_script(database->db,
                      "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                      "PRAGMA journal_size_limit = 16777216",
                      error) &&
           (version == schema_version() || schema_migrate(database->db, error));
}

bool database_open(struct database *database, const char *path, enum database_use use,
                   struct error *error) {
    *database = (struct database){.lock = -1};
    if (open_for(database, path, use, error))
        return true;
    error_prefix(error, "%s: ", path);
    database_close(database);
    return false;
}

/* The lock goes last: closing any descriptor of the file drops SQLite's locks on it. */
void database_close(struct database *database) {
    sqlite3_close(database->db);
    if (database->lock >= 0)
        close(database->lock);
    *database = (struct database){.lock = -1};
}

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

static void add_immutable_uri(struct text *uri, const char *path) {
    text_add(uri, path[0] == '/' ? "file://" : "file:./");
    for (; *path; path++)
        text_printf(uri, *path == '/' ? "/" : "%%%02x", (unsigned char)*path);
    text_add(uri, "?immutable=1");
}

/* SQLITE_OPEN_URI among the flags opens it frozen. */
static bool connect_to(sqlite3 **db, const char *path, int flags, struct error *error) {
    struct text name = {0};
    if (flags & SQLITE_OPEN_URI)
        add_immutable_uri(&name, path);
    else /* a relative path must not pass for ":memory:" or a URI */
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

/* Even to read, SQLite must create the log if there is none, which this user may not be allowed.
 * With no log, nobody is writing and the file is whole. */
static bool lacks_only_its_log(sqlite3 *db) {
    int code = sqlite3_errcode(db) & 0xff;
    return (code == SQLITE_READONLY || code == SQLITE_CANTOPEN) &&
           access(sqlite3_filename_wal(sqlite3_db_filename(db, "main")), F_OK) != 0;
}

/* On a connection that cannot write: closing one that can would rewrite a stranger's file. */
static bool inspect(const char *path, int flags, int64_t *version, bool *needs_freezing,
                    struct error *error) {
    struct stat status;
    if (stat(path, &status) != 0)
        return error_fail(error, "%s", strerror(errno));
    if (!S_ISREG(status.st_mode))
        return error_fail(error, "this is not a file");
    sqlite3 *db;
    bool connected = connect_to(&db, path, flags, error);
    bool suits = connected && read_version(db, version, error);
    *needs_freezing = connected && !suits && lacks_only_its_log(db);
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
    int reading = SQLITE_OPEN_READONLY;
    bool needs_freezing = false;
    if (use == DATABASE_OWN && !take_ownership(database, path, error))
        return false;
    if (!inspect(path, reading, &version, &needs_freezing, error)) {
        reading |= SQLITE_OPEN_URI;
        database->is_frozen = use == DATABASE_READ && needs_freezing;
        if (!database->is_frozen || !inspect(path, reading, &version, &needs_freezing, error))
            return false;
    }
    if (use != DATABASE_OWN && version == 0)
        return error_fail(error, "this file is empty: no monitord has written to it");
    int flags = use == DATABASE_READ ? reading : SQLITE_OPEN_READWRITE;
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

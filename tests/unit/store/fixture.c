#include "fixture.h"

#include "testing.h"

#include <stdio.h>
#include <unistd.h>

int fixture_setup(void **state) {
    struct fixture *fixture = *state = must_alloc(sizeof *fixture);
    *fixture = (struct fixture){.folder = "/tmp/ghostlock-XXXXXX",
                                .run = {.model = "Spec", .fingerprint = UINT64_MAX - 1},
                                .retention = {TIME_NEVER, SIZE_MAX}};
    assert_non_null(mkdtemp(fixture->folder));
    snprintf(fixture->path, sizeof fixture->path, "%s/db", fixture->folder);
    assert_true(database_open(&fixture->database, fixture->path, DATABASE_OWN, &fixture->error));
    assert_true(run_begin(fixture->database.db, &fixture->run, true, &fixture->error));
    return 0;
}

int fixture_teardown(void **state) {
    static const char *const files[] = {"db", "db-wal", "db-shm"};
    struct fixture *fixture = *state;
    struct text scratch = {0};
    if (fixture->writer)
        writer_stop(fixture->writer, &scratch);
    database_close(&fixture->database);
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        text_truncate(&scratch, 0);
        text_printf(&scratch, "%s/%s", fixture->folder, files[i]);
        unlink(scratch.bytes);
    }
    text_free(&scratch);
    int status = rmdir(fixture->folder);
    free(fixture);
    return status;
}

struct writer *fixture_writer(struct fixture *fixture) {
    struct writer_setting setting = {
        .db = fixture->database.db, .run = fixture->run, .retention = fixture->retention};
    if (!fixture->writer)
        fixture->writer = writer_start(&setting, &fixture->error);
    assert_non_null(fixture->writer);
    return fixture->writer;
}

struct finding *fixture_raise(struct fixture *fixture, uint64_t id, enum finding_kind kind,
                              const char *name) {
    struct finding *finding = finding_new(kind, name, NULL);
    finding->id = id;
    writer_note(fixture_writer(fixture), finding);
    return finding;
}

void fixture_commit(struct fixture *fixture, struct commit *commit) {
    writer_commit(fixture_writer(fixture), commit);
    if (writer_await(fixture->writer, 60 * SECOND, &fixture->error) != WRITER_IDLE)
        fail_msg("%s", fixture->error.message);
}

int64_t fixture_integer(const struct fixture *fixture, const char *sql) {
    struct database reader;
    struct error error;
    int64_t result = 0;
    if (!database_open(&reader, fixture->path, DATABASE_READ, &error) ||
        !sql_integer(reader.db, &result, &error, sql, ""))
        fail_msg("%s", error.message);
    database_close(&reader);
    return result;
}

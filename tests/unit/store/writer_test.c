#include "fixture.h"
#include "store/query.h"
#include "testing.h"

#include <string.h>

static struct text clock_calls(int64_t first, int64_t count) {
    struct text calls = {0};
    for (int64_t i = 0; i < count; i++)
        journal_write(&calls, &(struct call){.type = CALL_CLOCK, .number = first + i});
    return calls;
}

static bool expect_next_clock(void *next, const struct call *call, struct error *error) {
    (void)error;
    assert_int_equal(call->number, (*(int64_t *)next)++);
    return true;
}

static void await_failure(struct fixture *fixture, const char *words) {
    enum writer_state state;
    do
        state = writer_await(fixture->writer, 10 * MILLISECOND, &fixture->error);
    while (state == WRITER_BUSY);
    assert_int_equal(state, WRITER_FAILING);
    assert_non_null(strstr(fixture->error.message, words));
}

static void a_storm_of_changes_is_one_row(void **state) {
    struct fixture *fixture = *state;
    struct finding *finding = fixture_raise(fixture, 1, FINDING_GUARD, "G");
    for (; finding->count < 100000; finding->count++)
        writer_note(fixture->writer, finding);
    fixture_commit(fixture, &(struct commit){0});
    assert_int_equal(fixture_integer(fixture, "SELECT count FROM findings"), 100000);
    writer_note(fixture->writer, finding);
    fixture_commit(fixture, &(struct commit){0});
    assert_int_equal(fixture_integer(fixture, "SELECT revision FROM finding_rows"), 1);
    finding_release(finding);
}

static void a_repeat_undoes_an_acknowledgement(void **state) {
    struct fixture *fixture = *state;
    const char *acknowledged = "SELECT count(acknowledged_at) FROM findings";
    struct finding *finding = fixture_raise(fixture, 1, FINDING_GUARD, "G");
    fixture_commit(fixture, &(struct commit){0});
    assert_true(query_acknowledge(fixture->database.db, &finding->id, 1, NULL, &fixture->error));
    finding_say(finding, "other words");
    writer_note(fixture->writer, finding);
    fixture_commit(fixture, &(struct commit){0});
    assert_int_equal(fixture_integer(fixture, acknowledged), 1);
    finding->count++;
    writer_note(fixture->writer, finding);
    fixture_commit(fixture, &(struct commit){0});
    assert_int_equal(fixture_integer(fixture, acknowledged), 0);
    finding_release(finding);
}

static void the_life_of_a_warning_is_kept(void **state) {
    struct fixture *fixture = *state;
    struct finding *warning = fixture_raise(fixture, 1, FINDING_OBLIGATION, "Served");
    fixture_commit(fixture, &(struct commit){0});
    for (int change = 0; change < 3; change++) {
        warning->count += change == 0;
        warning->excused_by = change > 0 ? "Fair" : NULL;
        warning->status = change == 2 ? STATUS_RESOLVED : STATUS_OPEN;
        writer_note(fixture->writer, warning);
        fixture_commit(fixture, &(struct commit){0});
    }
    assert_true(fixture_integer(fixture,
                                "SELECT group_concat(status || ' ' || coalesce(excused_by, '-'))"
                                " = 'open -,open Fair,resolved Fair' FROM changes"));
    finding_release(warning);
}

static void a_locked_database_delays_and_loses_nothing(void **state) {
    struct fixture *fixture = *state;
    struct database rival;
    assert_true(database_open(&rival, fixture->path, DATABASE_ANNOTATE, &fixture->error));
    assert_true(sql_script(rival.db, "BEGIN IMMEDIATE", &fixture->error));
    finding_release(fixture_raise(fixture, 1, FINDING_NEXT, "A"));
    writer_commit(fixture->writer, &(struct commit){.calls = clock_calls(0, 10)});
    await_failure(fixture, "locked");
    finding_release(fixture_raise(fixture, 2, FINDING_NEXT, "B"));
    database_close(&rival);
    assert_int_equal(writer_await(fixture->writer, 60 * SECOND, &fixture->error), WRITER_IDLE);
    fixture_commit(fixture, &(struct commit){.calls = clock_calls(10, 5)});
    assert_int_equal(fixture_integer(fixture, "SELECT count(*) FROM findings"), 2);
    int64_t next = 0;
    assert_true(archive_replay(fixture->database.db, fixture->run.segment, expect_next_clock, &next,
                               &fixture->error));
    assert_int_equal(next, 15);
}

static void what_a_full_disk_refused_is_handed_back(void **state) {
    struct fixture *fixture = *state;
    assert_true(sql_script(fixture->database.db, "PRAGMA max_page_count = 1", &fixture->error));
    struct finding *large = fixture_raise(fixture, 1, FINDING_NEXT, "Large");
    finding_say(large, "%100000s", "");
    finding_release(large);
    writer_commit(fixture->writer, &(struct commit){0});
    await_failure(fixture, "full");
    finding_release(fixture_raise(fixture, 2, FINDING_NEXT, "Later"));
    struct text unstored = {0};
    writer_stop(fixture->writer, &unstored);
    fixture->writer = NULL;
    assert_non_null(strstr(text_string(&unstored), "\"Large\""));
    assert_non_null(strstr(text_string(&unstored), "\"Later\""));
    assert_int_equal(fixture_integer(fixture, "SELECT count(*) FROM findings"), 0);
    text_free(&unstored);
}

static void a_replay_begins_at_the_last_checkpoint(void **state) {
    struct fixture *fixture = *state;
    fixture_commit(fixture, &(struct commit){.calls = clock_calls(0, 50),
                                             .checkpoint = clock_calls(100, 1),
                                             .last_finding = 7});
    fixture_commit(fixture, &(struct commit){.calls = clock_calls(101, 2), .time = 9});
    struct run run;
    int64_t next = 100;
    assert_true(run_find_last(fixture->database.db, &run, &fixture->error));
    assert_int_equal(run.after_finding, 7);
    assert_int_equal(run.latest_time, 9);
    assert_int_equal(run.fingerprint, fixture->run.fingerprint);
    assert_true(archive_replay(fixture->database.db, run.segment, expect_next_clock, &next,
                               &fixture->error));
    assert_int_equal(next, 103);
}

static void a_damaged_batch_is_noticed(void **state) {
    struct fixture *fixture = *state;
    sqlite3 *db = fixture->database.db;
    int64_t next = 0;
    fixture_commit(fixture, &(struct commit){.calls = clock_calls(0, 50)});
    assert_true(sql_script(db, "UPDATE batch_rows SET data = substr(data, 1, length(data) - 1)",
                           &fixture->error));
    assert_false(archive_replay(db, 1, expect_next_clock, &next, &fixture->error));
    assert_string_equal(fixture->error.message, "batch 1 is damaged");
    assert_int_equal(next, 0);
}

static void assert_segments(const struct fixture *fixture, int64_t digits) {
    assert_int_equal(fixture_integer(fixture, "SELECT group_concat(id, '') FROM segment_rows"),
                     digits);
    assert_int_equal(fixture_integer(fixture, "SELECT count(*) FROM batch_rows WHERE segment NOT IN"
                                              " (SELECT id FROM segment_rows)"),
                     0);
}

static void retention_spares_what_a_finding_needs(void **state) {
    struct fixture *fixture = *state;
    sqlite3 *db = fixture->database.db;
    for (int segment = 1; segment <= 5; segment++) {
        if (segment == 2)
            finding_release(fixture_raise(fixture, 1, FINDING_NEXT, "A"));
        fixture_commit(fixture, &(struct commit){.calls = clock_calls(0, 100),
                                                 .checkpoint = clock_calls(0, 1)});
    }
    assert_segments(fixture, 123456);
    size_t bytes = (size_t)fixture_integer(fixture, "SELECT sum(bytes) FROM segment_rows");
    assert_true(archive_prune(db, &(struct retention){TIME_NEVER, bytes - 1}, &fixture->error));
    assert_segments(fixture, 23456);
    assert_true(
        sql_script(db, "UPDATE segment_rows SET changed_at = 0 WHERE id != 5", &fixture->error));
    assert_true(archive_prune(db, &(struct retention){3600 * SECOND, SIZE_MAX}, &fixture->error));
    assert_segments(fixture, 256);
    assert_true(sql_script(db, "UPDATE finding_rows SET acknowledged_at = 1", &fixture->error));
    assert_true(archive_prune(db, &(struct retention){TIME_NEVER, 0}, &fixture->error));
    assert_segments(fixture, 6);
}

static void resuming_retracts_only_the_doubts_of_stopping(void **state) {
    struct fixture *fixture = *state;
    finding_release(fixture_raise(fixture, 1, FINDING_INCONCLUSIVE, "gap"));
    fixture_commit(fixture, &(struct commit){.draining = true, .last_finding = 1});
    finding_release(fixture_raise(fixture, 2, FINDING_INCONCLUSIVE, "silence"));
    finding_release(fixture_raise(fixture, 3, FINDING_NEXT, "A"));
    fixture_commit(fixture, &(struct commit){0});
    assert_true(run_resume(fixture->database.db, &fixture->run, &fixture->error));
    assert_int_equal(
        fixture_integer(fixture, "SELECT group_concat(id, '') FROM findings WHERE status = 'open'"),
        13);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        STORE_TEST(a_storm_of_changes_is_one_row),
        STORE_TEST(a_repeat_undoes_an_acknowledgement),
        STORE_TEST(the_life_of_a_warning_is_kept),
        STORE_TEST(a_locked_database_delays_and_loses_nothing),
        STORE_TEST(what_a_full_disk_refused_is_handed_back),
        STORE_TEST(a_replay_begins_at_the_last_checkpoint),
        STORE_TEST(a_damaged_batch_is_noticed),
        STORE_TEST(retention_spares_what_a_finding_needs),
        STORE_TEST(resuming_retracts_only_the_doubts_of_stopping),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

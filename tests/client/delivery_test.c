/* A daemon that is absent, slow, gone, strict, or on another clock. */
#include "receiver.h"

#include <stdio.h>

static void a_node_starts_without_a_daemon(void **state) {
    (void)state;
    ghost_node *node = ghost_connect(receiver.address, "n", NULL);
    report_counting(ghost_lock_new(node), 0, 100);
    RECEIVER_AWAIT(reports_of("cannot connect"));
    assert_false(ghost_flush(node, 60));
    receiver_listen();
    RECEIVER_AWAIT(reports_of("reporting again"));
    receiver_close_node(node);
    expect_counting(100);
    assert_int_equal(reports_of("cannot connect"), 1);
}

static void what_was_not_acknowledged_is_sent_again(void **state) {
    (void)state;
    receiver_listen();
    ghost_node *node = ghost_connect(receiver.address, "n", NULL);
    ghost_lock *lock = ghost_lock_new(node);
    report_counting(lock, 0, 1000);
    nanos reported = receiver_now();
    RECEIVER_AWAIT(receiver.watermark > reported);
    size_t acknowledged = receiver.events.count;
    receiver.acknowledges = false;
    report_counting(lock, 1000, 2000);
    reported = receiver_now();
    RECEIVER_AWAIT(receiver.watermark > reported);
    assert_false(ghost_flush(node, 30));
    size_t unacknowledged = receiver.events.count - acknowledged;

    receiver_hang_up();
    receiver.acknowledges = true;
    report_counting(lock, 2000, 3000);
    receiver_close_node(node);
    expect_counting(3000);
    assert_int_equal(receiver.repeats, unacknowledged);
    assert_int_equal(receiver.connections, 2);
}

static void a_full_buffer_drops_and_gaps_cover_every_loss(void **state) {
    (void)state;
    enum { COUNT = 20000 };
    static nanos began[COUNT];
    static bool arrived[COUNT];
    receiver_listen();
    ghost_node *node = ghost_connect(receiver.address, "n", "buffer=4k,journal=256k");
    ghost_lock *lock = ghost_lock_new(node);
    for (int64_t i = 0; i < COUNT; i++) {
        began[i] = receiver_now();
        report_counting(lock, i, i + 1);
        if (i % 1000 == 999)
            receiver_work();
    }
    uint64_t lost = ghost_lost(node), told = 0, missing = 0;
    receiver_close_node(node);
    nanos last_gap = TIME_NONE;
    VECTOR_EACH(event, &receiver.events) {
        told += (uint64_t)event->lost;
        last_gap = event->type == EVENT_GAP ? event->time : last_gap;
        if (counted(event) >= 0)
            arrived[counted(event)] = true;
    }
    for (size_t i = 0; i < COUNT; i++) {
        missing += !arrived[i];
        assert_true(arrived[i] || began[i] < last_gap);
    }
    assert_true(lost > 0 && told == lost && missing == lost);
    assert_int_equal(reports_of("a buffer was full"), 1);
}

static void a_dropped_release_closes_the_acquire_that_went_out(void **state) {
    (void)state;
    receiver_listen();
    ghost_node *node = ghost_connect(receiver.address, "n", NULL);
    ghost_lock *lock = ghost_lock_new(node);
    ghost_acquire(lock);
    RECEIVER_AWAIT(receiver.counts[EVENT_ACQUIRE]);
    ghost_arg(lock, ghost_set(NULL, 1));
    ghost_release(lock, "Dropped");
    RECEIVER_AWAIT(receiver.counts[EVENT_RELEASE]);
    assert_string_equal(event_summary(&receiver.events.items[1]), "{'type':'gap','lost':1}");
    assert_true(vector_last(&receiver.events).unknown || receiver.counts[EVENT_GAP] > 1);
    receiver_close_node(node);
}

static void closing_gives_up_on_a_daemon_that_never_answers(void **state) {
    (void)state;
    receiver_listen();
    ghost_close(ghost_connect(receiver.address, "n", "close_ms=50"));
    RECEIVER_AWAIT(reports_of("has not acknowledged"));
}

static void write_token(const char *token) {
    FILE *file = fopen(receiver_path("", "new"), "w");
    fputs(token, file);
    fclose(file);
    rename(receiver_path("", "new"), receiver_path("", "token"));
}

static void a_refusal_is_reported_and_loses_nothing(void **state) {
    (void)state;
    receiver_listen();
    receiver.host.token = "right";
    write_token("wrong\n");
    ghost_node *node = ghost_connect(receiver.address, "n", receiver_path("token_file=", "token"));
    report_counting(ghost_lock_new(node), 0, 10);
    RECEIVER_AWAIT(receiver.connections >= 3);
    assert_int_equal(reports_of("the daemon refused: the token is wrong"), 1);
    write_token("right\n");
    RECEIVER_AWAIT(receiver.watermark);
    receiver_close_node(node);
    expect_counting(10);
}

static void expect_true_time_within_error(ghost_lock *lock, int64_t count) {
    nanos before = receiver_now();
    report_counting(lock, count, count + 1);
    nanos after = receiver_now();
    RECEIVER_AWAIT(receiver.events.count && counted(&vector_last(&receiver.events)) == count);
    const struct event *event = &vector_last(&receiver.events);
    assert_true(event->clock_error > 0);
    assert_in_range(event->time, before - event->clock_error, after + event->clock_error);
}

/* The receiver checks throughout that no time goes back. */
static void another_clock_is_measured_and_measured_again(void **state) {
    (void)state;
    receiver_listen();
    receiver.host.clock = "another machine";
    ghost_node *node = ghost_connect(receiver.address, "n", NULL);
    ghost_lock *lock = ghost_lock_new(node);
    expect_true_time_within_error(lock, 0);

    receiver.host.epoch += 500 * SECOND;
    nanos jumped = receiver_now();
    RECEIVER_AWAIT(receiver.watermark > jumped);
    expect_true_time_within_error(lock, 1);

    receiver_hang_up();
    receiver.host.epoch -= 5 * SECOND;
    RECEIVER_AWAIT(receiver.connections == 2);
    expect_true_time_within_error(lock, 2);
    receiver_close_node(node);
}

static void more_names_than_the_table_holds_all_arrive(void **state) {
    (void)state;
    enum { COUNT = 20000 };
    char name[32];
    receiver_listen();
    ghost_node *node = ghost_connect(receiver.address, "n", "buffer=4m,close_ms=60000");
    ghost_lock *lock = ghost_lock_new(node);
    for (int i = 0; i < COUNT; i++) {
        snprintf(name, sizeof name, "Action%d", i);
        ghost_acquire(lock);
        ghost_arg(lock, ghost_int(i));
        ghost_release(lock, name);
    }
    receiver_close_node(node);
    expect_counting(COUNT);
    VECTOR_EACH(event, &receiver.events)
        if (counted(event) >= 0)
            assert_int_equal(strtol(event->step.action.string + 6, NULL, 10), counted(event));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        RECEIVER_TEST(a_node_starts_without_a_daemon),
        RECEIVER_TEST(what_was_not_acknowledged_is_sent_again),
        RECEIVER_TEST(a_full_buffer_drops_and_gaps_cover_every_loss),
        RECEIVER_TEST(a_dropped_release_closes_the_acquire_that_went_out),
        RECEIVER_TEST(closing_gives_up_on_a_daemon_that_never_answers),
        RECEIVER_TEST(a_refusal_is_reported_and_loses_nothing),
        RECEIVER_TEST(another_clock_is_measured_and_measured_again),
        RECEIVER_TEST(more_names_than_the_table_holds_all_arrive),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include "serve/pace.h"
#include "testing.h"

enum { LARGE_BACKLOG = 100000, HUGE_BACKLOG = 10000000 };

static void with_no_backlog_every_turn_reads(void **state) {
    (void)state;
    struct pace pace = {.lateness = SECOND};
    struct share alone = pace_next(&pace, MILLISECOND, 0, 1, false);
    struct share crowded = pace_next(&pace, 3 * MILLISECOND, 0, 100000, false);
    assert_int_equal(alone.elapsed, MILLISECOND);
    assert_int_equal(crowded.elapsed, 2 * MILLISECOND);
    assert_in_range(crowded.quota, 1, alone.quota - 1);
}

static void a_large_backlog_slows_input_but_not_the_clock(void **state) {
    (void)state;
    struct pace free = {.lateness = SECOND}, pressed = free;
    size_t free_messages = 0, pressed_messages = 0, pressed_turns = 0;
    nanos clock = 0;
    for (nanos now = 5 * MILLISECOND; now <= SECOND; now += 5 * MILLISECOND) {
        struct share share = pace_next(&pressed, now, LARGE_BACKLOG, 2, false);
        assert_true(share.quota || !share.elapsed);
        pressed_messages += share.quota;
        pressed_turns += share.quota > 0;
        clock += share.elapsed;
        free_messages += pace_next(&free, now, 0, 2, false).quota;
    }
    assert_true(pressed_messages * 100 < free_messages);
    assert_true(pressed_turns >= 10);
    assert_int_equal(clock, SECOND);
}

static void time_in_which_nothing_was_read_makes_no_node_silent(void **state) {
    (void)state;
    struct pace pace = {.lateness = SECOND};
    assert_int_equal(pace_next(&pace, 10 * SECOND, HUGE_BACKLOG, 1, false).quota, 0);
    assert_int_equal(pace_next(&pace, 20 * SECOND, 0, 1, true).quota, 0);
    struct share share = pace_next(&pace, 30 * SECOND, 0, 1, false);
    assert_true(share.quota > 0);
    assert_in_range(share.elapsed, 1, SECOND / 2);
}

static void a_connection_just_ahead_yields_to_the_hindmost(void **state) {
    (void)state;
    nanos hindmost = 100 * SECOND;
    assert_int_equal(pace_quota(1000, hindmost, hindmost), 1000);
    assert_in_range(pace_quota(1000, hindmost + MILLISECOND, hindmost), 1, 100);
    assert_int_equal(pace_quota(1000, hindmost + 60 * SECOND, hindmost), 1000);
    assert_int_equal(pace_quota(1000, TIME_NONE, hindmost), 1000);
    assert_int_equal(pace_quota(1000, hindmost, TIME_NEVER), 1000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_no_backlog_every_turn_reads),
        cmocka_unit_test(a_large_backlog_slows_input_but_not_the_clock),
        cmocka_unit_test(time_in_which_nothing_was_read_makes_no_node_silent),
        cmocka_unit_test(a_connection_just_ahead_yields_to_the_hindmost),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include "alert/cadence.h"
#include "testing.h"

#define START (1000 * SECOND)

/* The seconds after START at which messages leave, each answered at once. */
static void expect_times(struct cadence *cadence, enum urgency urgency, bool fails, nanos from,
                         const int *seconds, size_t count) {
    nanos now = from;
    for (size_t i = 0; i < count; i++) {
        while (!cadence_permits(cadence, urgency, now) && now < START + 9999 * SECOND)
            now += 100 * MILLISECOND;
        assert_int_equal(now - START, seconds[i] * SECOND);
        if (fails)
            cadence_fail(cadence, 0, now);
        else
            cadence_succeed(cadence, now);
    }
}

static void a_storm_gets_a_burst_and_then_one_message_a_period(void **state) {
    (void)state;
    struct cadence cadence = {.period = 30 * SECOND};
    expect_times(&cadence, URGENCY_NEWS, false, START, (int[]){0, 1, 2, 3, 4, 30, 60, 90}, 8);
    expect_times(&cadence, URGENCY_NEWS, false, START + 300 * SECOND,
                 (int[]){300, 301, 302, 303, 304, 330}, 6);
}

static void renewals_do_not_hold_back_news(void **state) {
    (void)state;
    struct cadence cadence = {.period = 30 * SECOND};
    expect_times(&cadence, URGENCY_RENEWAL, false, START, (int[]){30, 60, 90, 120, 150, 180}, 6);
    expect_times(&cadence, URGENCY_NEWS, false, START + 181 * SECOND,
                 (int[]){181, 182, 183, 184, 185}, 5);
}

static void retries_back_off_up_to_a_minute(void **state) {
    (void)state;
    struct cadence cadence = {.period = 30 * SECOND};
    expect_times(&cadence, URGENCY_NEWS, true, START, (int[]){0, 1, 3, 7, 15, 31, 63, 123, 183}, 9);
    expect_times(&cadence, URGENCY_NEWS, false, START + 183 * SECOND, (int[]){243}, 1);
    expect_times(&cadence, URGENCY_NEWS, true, START + 243 * SECOND, (int[]){244, 245}, 2);
}

static void a_server_may_ask_for_up_to_ten_minutes(void **state) {
    (void)state;
    struct cadence cadence = {.period = 30 * SECOND};
    cadence_fail(&cadence, 90 * SECOND, START);
    expect_times(&cadence, URGENCY_NEWS, false, START, (int[]){90}, 1);
    cadence_fail(&cadence, 86400 * SECOND, START + 100 * SECOND);
    expect_times(&cadence, URGENCY_NEWS, false, START + 100 * SECOND, (int[]){700}, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_storm_gets_a_burst_and_then_one_message_a_period),
        cmocka_unit_test(renewals_do_not_hold_back_news),
        cmocka_unit_test(retries_back_off_up_to_a_minute),
        cmocka_unit_test(a_server_may_ask_for_up_to_ten_minutes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The conversion of times, against simulated clocks. */
#include "testing.h"
#include "timebase.h"

#include <stdlib.h>

#define PERIOD (20 * STAMP_MILLISECOND)

static struct parcel settle(struct time_mapping *mapping, const struct measurement *clock,
                            stamp since) {
    struct parcel parcel = {.since = since, .cut = since + PERIOD, .completes_cut = true};
    timebase_settle(mapping, clock, &parcel);
    return parcel;
}

/* Each way of a probe takes up to 300 microseconds. */
static void follow_drifting_daemon(stamp parts_per_million) {
    struct time_mapping mapping = {0};
    struct measurement clock = {0};
    unsigned seed = 1;
    stamp latest = 0;
#define DAEMON_TIME(time) (5 * STAMP_SECOND + (time) + (time)*parts_per_million / 1000000)
    for (stamp now = 0; now < 600 * STAMP_SECOND; now += PERIOD) {
        stamp there = now + rand_r(&seed) % 300000, back = there + rand_r(&seed) % 300000;
        if (now % (10 * PERIOD) == 0)
            measurement_add(&clock, now, DAEMON_TIME(there), back);
        struct parcel parcel = settle(&mapping, &clock, now);
        for (stamp time = parcel.since; time <= parcel.cut; time += PERIOD / 4) {
            assert_true(parcel_time(&parcel, time) >= latest);
            latest = parcel_time(&parcel, time);
            assert_in_range(llabs(latest - DAEMON_TIME(time)), 0, parcel.conversion.error);
        }
        assert_in_range(parcel.conversion.error, 1, STAMP_MILLISECOND);
    }
}

static void times_never_go_back_and_stay_within_their_error(void **state) {
    (void)state;
    follow_drifting_daemon(0);
    follow_drifting_daemon(490);
    follow_drifting_daemon(-490);
}

static void a_shared_clock_is_exact_until_a_probe_refutes_it(void **state) {
    (void)state;
    struct time_mapping mapping = {0};
    struct measurement clock;
    measurement_claim_exact(&clock, 1000);
    for (stamp there = 10; there <= 15; there++)
        measurement_add(&clock, 10, 1000 + there, 15);
    struct parcel parcel = settle(&mapping, &clock, STAMP_SECOND);
    assert_int_equal(parcel.conversion.error, 0);
    assert_int_equal(parcel_time(&parcel, STAMP_SECOND), STAMP_SECOND + 1000);

    measurement_add(&clock, 10, 9000, 20);
    assert_false(clock.exact);
    assert_int_equal(clock.offset, 9000 - 15);
}

static void a_parcel_that_is_sent_again_keeps_its_times(void **state) {
    (void)state;
    struct time_mapping mapping = {0};
    struct measurement clock;
    measurement_claim_exact(&clock, 1000);
    struct parcel parcel = settle(&mapping, &clock, 0), first = parcel;
    measurement_claim_exact(&clock, 7000);
    settle(&mapping, &clock, PERIOD);
    struct time_mapping moved = mapping;
    timebase_settle(&mapping, &clock, &parcel);
    assert_memory_equal(&parcel.conversion, &first.conversion, sizeof first.conversion);
    assert_memory_equal(&mapping, &moved, sizeof moved);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(times_never_go_back_and_stay_within_their_error),
        cmocka_unit_test(a_shared_clock_is_exact_until_a_probe_refutes_it),
        cmocka_unit_test(a_parcel_that_is_sent_again_keeps_its_times),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* What each call becomes, on the socket and in a file. */
#include "receiver.h"
#include "trace/event_json.h"

#include <errno.h>
#include <stdio.h>

/* Reads the next event that is no tick. */
static bool read_line(FILE *file, struct arena *arena, struct event *event) {
    static char line[1 << 16];
    struct error error;
    do {
        if (!fgets(line, sizeof line, file))
            return false;
        if (!event_from_json(line, strlen(line), arena, event, NULL, &error))
            fail_msg("%s: %s", line, error.message);
    } while (event->type == EVENT_TICK);
    return true;
}

/* A sweep may split any section in two, so this puts it together again. */
static void expect_event(struct event event, const char *const **expected) {
    if (event.type == EVENT_ACQUIRE)
        return;
    event.type = event.type == EVENT_RELEASE ? EVENT_SECTION : event.type;
    assert_string_equal(event_summary(&event), **expected ? *(*expected)++ : "nothing more");
}

static void expect_on_socket_and_in_file(void (*script)(ghost_node *), const char *const *events) {
    const char *const *expected = events;
    receiver_listen();
    ghost_node *node = ghost_connect(receiver.address, "n", "wait=on,close_ms=60000");
    script(node);
    receiver_close_node(node);
    VECTOR_EACH(event, &receiver.events)
        expect_event(*event, &expected);
    assert_null(*expected);
    assert_true(receiver.finished);

    node = ghost_connect(receiver_path("file:", "trace"), "n", "close_ms=60000");
    script(node);
    ghost_close(node);
    FILE *file = fopen(receiver_path("", "trace"), "r");
    struct arena arena = {0};
    struct event event;
    for (expected = events; read_line(file, &arena, &event);)
        expect_event(event, &expected);
    assert_null(*expected);
    arena_free(&arena);
    fclose(file);
}

static void report_values(ghost_node *node) {
    ghost_lock *lock = ghost_lock_new(node);
    ghost_acquire(lock);
    ghost_arg(lock, GHOST_TUPLE(ghost_null(), ghost_any(), ghost_bool(false), ghost_bool(true)));
    ghost_arg(lock, GHOST_SET(ghost_int(INT64_MIN), ghost_int(-1), ghost_int(INT64_MAX)));
    ghost_arg(lock, GHOST_RECORD(ghost_str("key"), ghost_set(NULL, 0)));
    ghost_arg(lock, GHOST_MAP(ghost_int(1), ghost_str(NULL)));
    ghost_arg(lock, GHOST_PARTIAL(ghost_str("a\\\n\xc3\xa9"), ghost_strn("\0\xe9", 2)));
    ghost_release(lock, "Act");
}

static void every_kind_of_value_arrives(void **state) {
    (void)state;
    static const char *const events[] = {
        "{'action':'Act','args':[{'#tup':[null,{'#any':true},false,true]},"
        "{'#set':[-9223372036854775808,-1,9223372036854775807]},{'key':{'#set':[]}},"
        "{'#map':[[1,null]]},{'#at':[['a\\\\\\n\xc3\xa9','\\u0000\xc3\xa9']]}]}",
        "{'type':'end'}", NULL};
    expect_on_socket_and_in_file(report_values, events);
}

static void report_steps(ghost_node *node) {
    ghost_lock *lock = ghost_lock_new(node);
    ghost_instance(lock, ghost_str("k"));
    ghost_init(lock, GHOST_RECORD(ghost_str("x"), ghost_int(0)));
    ghost_sync(lock, GHOST_RECORD(ghost_str("x"), ghost_int(1)));

    ghost_acquire(lock);
    ghost_after(lock, "x", ghost_int(1));
    ghost_before(lock, "x", ghost_int(2));
    ghost_after(lock, "xs", ghost_int(3));
    ghost_after(lock, "x", ghost_int(4));
    ghost_open_named(lock, GHOST_TUPLE(ghost_str("Account"), ghost_int(1)));
    ghost_claim(lock, ghost_str("G"), "Is", GHOST_TUPLE(ghost_int(5)));
    ghost_instance(lock, ghost_int(9));
    ghost_release(lock, NULL);

    ghost_acquire(lock);
    ghost_update(lock, "s", "Clear", ghost_tuple(NULL, 0), ghost_tuple(NULL, 0));
    ghost_update(lock, "s", "Update", GHOST_TUPLE(ghost_int(1)), GHOST_TUPLE(ghost_int(2)));
    ghost_release_unknown(lock, "Write");

    ghost_intend(lock, "Receive");
    ghost_arg(lock, ghost_int(1));
    ghost_acquire(lock);
    ghost_stutter(lock);

    ghost_intend(lock, "Receive");
    ghost_acquire(lock);
    ghost_lock_free(lock);
}

static void every_field_of_a_step_arrives(void **state) {
    (void)state;
    static const char *const events[] = {
        "{'type':'init','instance':'k','state':{'x':0}}",
        "{'type':'sync','state':{'x':1}}",
        "{'instance':9,'before':{'x':2},'after':{'xs':3,'x':4},'guards':[{'#tup':['Account',1]}],"
        "'claims':[{'guard':'G','predicate':'Is','args':[5]}]}",
        "{'unknown':true,'action':'Write','updates':{'s':[{'op':'Clear','path':[],'args':[]},"
        "{'op':'Update','path':[1],'args':[2]}]}}",
        "{'stutter':true}",
        "{'unknown':true,'action':'Receive'}",
        "{'type':'end'}",
        NULL};
    expect_on_socket_and_in_file(report_steps, events);
}

static void report_guards(ghost_node *node) {
    ghost_guard *plain = ghost_guard_take(node, ghost_str("G"));
    ghost_guard *keyed = ghost_guard_take_in(node, ghost_int(3), GHOST_TUPLE(ghost_int(1)));
    ghost_guard_give(plain);
    ghost_guard_free(plain);
    ghost_guard_drop(keyed);
    ghost_lock *lock = ghost_lock_new(node);
    ghost_acquire(lock);
    ghost_open(lock, keyed);
    ghost_release(lock, "Late");
}

static void guards_are_taken_given_and_dropped(void **state) {
    (void)state;
    static const char *const events[] = {"{'type':'take','guard':'G'}",
                                         "{'type':'take','instance':3,'guard':{'#tup':[1]}}",
                                         "{'type':'give','guard':'G'}",
                                         "{'type':'drop','instance':3,'guard':{'#tup':[1]}}",
                                         "{'instance':3,'action':'Late','guards':[{'#tup':[1]}]}",
                                         "{'type':'end'}",
                                         NULL};
    expect_on_socket_and_in_file(report_guards, events);
}

static void an_open_section_goes_out_with_what_was_known_before_it(void **state) {
    (void)state;
    receiver_listen();
    ghost_node *node = ghost_connect(receiver.address, "n", NULL);
    ghost_lock *lock = ghost_lock_new(node);
    ghost_instance(lock, ghost_int(4));
    ghost_intend(lock, "Write");
    nanos before = receiver_now();
    ghost_acquire(lock);
    nanos inside = receiver_now();
    ghost_arg(lock, ghost_int(1));
    RECEIVER_AWAIT(receiver.watermark > inside + 50 * MILLISECOND);
    assert_int_equal(receiver.events.count, 1);
    struct event acquire = receiver.events.items[0];
    assert_string_equal(event_summary(&acquire),
                        "{'type':'acquire','instance':4,'action':'Write'}");
    assert_in_range(acquire.time, before, inside);
    assert_int_equal(acquire.clock_error, 0);

    ghost_release_at(lock, NULL, GHOST_DONE, "here.c:1");
    receiver_close_node(node);
    assert_string_equal(event_summary(&receiver.events.items[1]),
                        "{'type':'release','instance':4,'action':'Write','args':[1]}");
    assert_string_equal(receiver.events.items[1].step.at.string, "here.c:1");
}

static void a_guard_keeps_its_time_of_opening_across_watermarks(void **state) {
    (void)state;
    receiver_listen();
    ghost_node *node = ghost_connect(receiver.address, "n", NULL);
    ghost_lock *lock = ghost_lock_new(node);
    ghost_acquire(lock);
    RECEIVER_AWAIT(receiver.counts[EVENT_ACQUIRE]);
    nanos before = receiver_now();
    ghost_open_named(lock, ghost_str("G"));
    nanos after = receiver_now();
    RECEIVER_AWAIT(receiver.watermark > after);
    ghost_release(lock, "Act");
    receiver_close_node(node);
    assert_in_range(receiver.events.items[1].opened, before, after);
}

static void a_malformed_section_is_a_gap_and_is_reported_once(void **state) {
    (void)state;
    static const char large[2000];
    ghost_value endless = ghost_tuple(&endless, 1);
    const ghost_value bad[] = {GHOST_MAP(ghost_int(1)), GHOST_RECORD(ghost_int(1), ghost_int(2)),
                               ghost_set(NULL, 1), endless, ghost_strn(large, sizeof large)};
    receiver_listen();
    ghost_node *node = ghost_connect(receiver.address, "n", "buffer=4k,wait=on");
    ghost_lock *lock = ghost_lock_new(node);
    for (size_t i = 0; i < COUNT_OF(bad) + 3; i++) {
        ghost_acquire(lock);
        if (i < COUNT_OF(bad))
            ghost_arg(lock, bad[i]);
        else if (i == COUNT_OF(bad))
            ghost_open(lock, NULL);
        else if (i == COUNT_OF(bad) + 1)
            ghost_instance(lock, ghost_bool(true));
        else
            ghost_before(lock, NULL, ghost_int(1));
        ghost_release(lock, "Bad");
    }
    ghost_before(lock, "outside", ghost_int(1));
    ghost_acquire(lock);
    ghost_release(lock, "Good");
    assert_int_equal(ghost_lost(node), COUNT_OF(bad) + 3);
    receiver_close_node(node);

    int64_t lost = 0, good = 0;
    VECTOR_EACH(event, &receiver.events) {
        lost += event->lost;
        good += event->step.action.kind != DATUM_NULL;
        assert_int_equal(event->step.before.kind, DATUM_NULL);
    }
    assert_int_equal(lost, COUNT_OF(bad) + 3);
    assert_int_equal(good, 1);
    static const char *const messages[] = {"was malformed",   "too large",
                                           "guard was null",  "an instance was",
                                           "a name was null", "outside a section"};
    for (size_t i = 0; i < COUNT_OF(messages); i++)
        assert_int_equal(reports_of(messages[i]), 1);
}

static void unpaired_calls_reach_the_daemon_as_they_were_made(void **state) {
    (void)state;
    receiver_listen();
    receiver.allows_unpaired = true;
    ghost_node *node = ghost_connect(receiver.address, "n", NULL);
    ghost_lock *lock = ghost_lock_new(node);
    ghost_release(lock, "Unacquired");
    ghost_acquire(lock);
    ghost_acquire(lock);
    receiver_close_node(node);
    static const enum event_type types[] = {EVENT_RELEASE, EVENT_ACQUIRE, EVENT_ACQUIRE, EVENT_END};
    assert_int_equal(receiver.events.count, COUNT_OF(types));
    for (size_t i = 0; i < COUNT_OF(types); i++)
        assert_int_equal(receiver.events.items[i].type, types[i]);
    assert_int_equal(reports_of("ghost_acquire was called inside"), 1);
    assert_int_equal(reports_of("that was not acquired"), 1);
}

static void without_an_address_every_call_does_nothing(void **state) {
    (void)state;
    assert_null(ghost_connect(NULL, "n", NULL));
    report_values(NULL);
    report_steps(NULL);
    report_guards(NULL);
    assert_true(ghost_flush(NULL, 0));
    ghost_close(NULL);
    assert_int_equal(reports_of("ghostlock"), 0);
}

static void a_bad_setting_turns_monitoring_off_and_says_why(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"localhost:1", NULL, "\"localhost:1\" is none of"},
        {"tcp:localhost:65536", NULL, "65536\" is none of"},
        {"file:/dev/null/x", NULL, "cannot open /dev/null/x: Not a directory"},
        {"file:/dev/null", "buffer=1x", "option \"buffer=1x\""},
        {"file:/dev/null", "wait=on,wiat=on", "option \"wiat=on\""},
        {"file:/dev/null", "journal=2048m", "option \"journal=2048m\""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        errno = EDOM;
        assert_null(ghost_connect(cases[i][0], "n", cases[i][1]));
        assert_int_equal(errno, EDOM);
        assert_int_equal(reports_of(cases[i][2]), 1);
    }
}

static void the_environment_gives_the_defaults(void **state) {
    (void)state;
    receiver_listen();
    setenv("GHOSTLOCK_ADDRESS", receiver.address, true);
    setenv("GHOSTLOCK_NODE", "from outside", true);
    receiver_close_node(ghost_connect(NULL, NULL, NULL));
    assert_int_equal(receiver.events.count, 1);
    assert_string_equal(receiver.events.items[0].node.string, "from outside");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        RECEIVER_TEST(every_kind_of_value_arrives),
        RECEIVER_TEST(every_field_of_a_step_arrives),
        RECEIVER_TEST(guards_are_taken_given_and_dropped),
        RECEIVER_TEST(an_open_section_goes_out_with_what_was_known_before_it),
        RECEIVER_TEST(a_guard_keeps_its_time_of_opening_across_watermarks),
        RECEIVER_TEST(a_malformed_section_is_a_gap_and_is_reported_once),
        RECEIVER_TEST(unpaired_calls_reach_the_daemon_as_they_were_made),
        RECEIVER_TEST(without_an_address_every_call_does_nothing),
        RECEIVER_TEST(a_bad_setting_turns_monitoring_off_and_says_why),
        RECEIVER_TEST(the_environment_gives_the_defaults),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
